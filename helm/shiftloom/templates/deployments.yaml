{{- $sqlite := eq .Values.database.type "sqlite" }}
{{- $tls := .Values.kafka.tls }}
{{- $sasl := .Values.kafka.sasl }}
{{- $oauthCa := and (eq $sasl.mechanism "OAUTHBEARER") $sasl.caKey }}
{{- range $component := include "shiftloom.components" . | splitList " " }}
{{- $own := get $.Values $component }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ include "shiftloom.name" $ }}-{{ $component }}
  labels:
    {{- include "shiftloom.labels" $ | nindent 4 }}
    app.kubernetes.io/component: {{ $component }}
spec:
  {{- if not (dig "keda" "enabled" false $own) }}
  replicas: {{ $own.replicas }}
  {{- end }}
  strategy:
    {{- if or $sqlite (not $.Values.kafka.bootstrapServers) }}
    type: Recreate # There must never be two.
    {{- else }}
    type: RollingUpdate
    rollingUpdate:
      maxSurge: 1
      maxUnavailable: 0
    {{- end }}
  selector:
    matchLabels:
      {{- include "shiftloom.selector" $ | nindent 6 }}
      app.kubernetes.io/component: {{ $component }}
  template:
    metadata: {{- include "shiftloom.podMetadata" (list $ $component) | nindent 6 }}
    spec:
      {{- include "shiftloom.pod" (list $ $own) | nindent 6 }}
      terminationGracePeriodSeconds: {{ add $.Values.longestSolveSeconds 30 }}
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              {{- include "shiftloom.selector" $ | nindent 14 }}
              app.kubernetes.io/component: {{ $component }}
      containers:
        - name: shiftloom
          {{- include "shiftloom.container" (list $ $own) | nindent 10 }}
          args: [serve]
          env: {{- include "shiftloom.env" (list $ $component) | trim | nindent 12 }}
          ports:
            - name: http
              containerPort: {{ $.Values.port }}
          {{- range $probe, $path := dict "startup" "live" "liveness" "live" "readiness" "ready" }}
          {{ $probe }}Probe:
            httpGet:
              path: /health/{{ $path }}
              port: http
            {{- get $.Values.probes $probe | toYaml | nindent 12 }}
          {{- end }}
          {{- if ne $component "solver" }}
          lifecycle:
            preStop: # Requests still arrive until every node has heard that the pod is leaving.
              exec:
                command: [sleep, "5"]
          {{- end }}
          volumeMounts:
            - name: tmp
              mountPath: /tmp
            {{- if $sqlite }}
            - name: data
              mountPath: /data
            {{- end }}
            {{- range $name := list "ca" "client" }}
            {{- if (get $tls $name).existingSecret }}
            - name: kafka-{{ $name }}
              mountPath: /etc/shiftloom/kafka-{{ $name }}
              readOnly: true
            {{- end }}
            {{- end }}
            {{- if $oauthCa }}
            - name: oauth-ca
              mountPath: /etc/shiftloom/oauth-ca
              readOnly: true
            {{- end }}
            {{- with $.Values.extraVolumeMounts }}
            {{- toYaml . | nindent 12 }}
            {{- end }}
      volumes:
        - name: tmp
          emptyDir:
            sizeLimit: 1Gi
        {{- if $sqlite }}
        - name: data
          persistentVolumeClaim:
            claimName: {{ $.Values.database.sqlite.existingClaim | default (include "shiftloom.name" $) | quote }}
        {{- end }}
        {{- with $tls.ca.existingSecret }}
        - name: kafka-ca
          secret:
            secretName: {{ quote . }}
            items:
              - key: {{ quote $tls.ca.key }}
                path: ca.crt
        {{- end }}
        {{- with $tls.client.existingSecret }}
        - name: kafka-client
          secret:
            secretName: {{ quote . }}
            items:
              - key: {{ quote $tls.client.certificateKey }}
                path: tls.crt
              - key: {{ quote $tls.client.privateKeyKey }}
                path: tls.key
        {{- end }}
        {{- if $oauthCa }}
        - name: oauth-ca
          secret:
            secretName: {{ quote $sasl.existingSecret }}
            items:
              - key: {{ quote $sasl.caKey }}
                path: ca.crt
        {{- end }}
        {{- with $.Values.extraVolumes }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
{{- end }}
