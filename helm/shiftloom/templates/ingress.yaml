{{- if .Values.ingress.enabled }}
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: {{ include "shiftloom.name" . }}
  labels: {{- include "shiftloom.labels" . | nindent 4 }}
  {{- with .Values.ingress.annotations }}
  annotations: {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  {{- with .Values.ingress.className }}
  ingressClassName: {{ quote . }}
  {{- end }}
  {{- with .Values.ingress.tlsSecret }}
  tls:
    - secretName: {{ quote . }}
      hosts: [{{ quote $.Values.ingress.host }}]
  {{- end }}
  rules:
    - host: {{ quote .Values.ingress.host }}
      http:
        # Routes are named one by one to keep out /metrics, which needs no token and shows each site's wage bill.
        # Traefik compares a prefix as a plain string, so that the prefix /me would match /metrics too. Every prefix
        # therefore ends with a slash, and the other paths are exact.
        paths:
          {{- $exact := list "/" "/edit" "/events" "/links" "/me" "/requests" "/shift" "/site" "/start" "/week" "/week-progress" "/what-if" "/worker" }}
          {{- $prefixes := list "/exports/" "/imports/" "/me/" "/payroll/" }}
          {{- range concat $exact $prefixes }}
          - path: {{ . }}
            pathType: {{ ternary "Exact" "Prefix" (has . $exact) }}
            backend:
              service:
                name: {{ include "shiftloom.name" $ }}
                port:
                  name: http
          {{- end }}
{{- end }}
