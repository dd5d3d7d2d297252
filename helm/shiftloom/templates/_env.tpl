{{/* Takes (list setting value). */}}
{{- define "shiftloom.setting" -}}
{{- $value := last . -}}
- name: SHIFTLOOM_{{ first . | upper }}
  {{- /* JSON keeps a large number out of exponent form. */}}
  value: {{ ternary $value (toJson $value) (kindIs "string" $value) | quote }}
{{ end -}}

{{/* Takes (list setting secret key). */}}
{{- define "shiftloom.secret" -}}
- name: SHIFTLOOM_{{ first . | upper }}
  valueFrom:
    secretKeyRef:
      name: {{ index . 1 | quote }}
      key: {{ index . 2 | quote }}
{{ end -}}

{{- define "shiftloom.databaseEnv" -}}
{{- if eq .Values.database.type "sqlite" -}}
{{- include "shiftloom.setting" (list "database_url" "sqlite:////data/shiftloom.db") -}}
{{- else -}}
{{- include "shiftloom.secret" (list "database_url" .Values.database.existingSecret .Values.database.key) -}}
{{- end -}}
{{- end -}}

{{- define "shiftloom.kafkaEnv" -}}
{{- $protocol := ternary "SSL" "PLAINTEXT" .tls.enabled -}}
{{- include "shiftloom.setting" (list "kafka_bootstrap_servers" .bootstrapServers) -}}
{{- include "shiftloom.setting" (list "topic_prefix" .topicPrefix) -}}
{{- include "shiftloom.setting" (list "kafka_partitions" .partitions) -}}
{{- if .sasl.mechanism -}}
{{- $protocol = printf "SASL_%s" $protocol -}}
{{- include "shiftloom.setting" (list "kafka_sasl_mechanism" .sasl.mechanism) -}}
{{- include "shiftloom.secret" (list "kafka_sasl_username" .sasl.existingSecret .sasl.usernameKey) -}}
{{- include "shiftloom.secret" (list "kafka_sasl_password" .sasl.existingSecret .sasl.passwordKey) -}}
{{- end -}}
{{- if eq .sasl.mechanism "OAUTHBEARER" -}}
{{- $sasl := .sasl -}}
{{- if .sasl.caKey -}}
{{- include "shiftloom.setting" (list "kafka_oauth_cafile" "/etc/shiftloom/oauth-ca/ca.crt") -}}
{{- end -}}
{{- range $name, $key := dict "token_url" .sasl.tokenUrlKey "scope" .sasl.scopeKey "extensions" .sasl.extensionsKey -}}
{{- if $key -}}
{{- include "shiftloom.secret" (list (print "kafka_oauth_" $name) $sasl.existingSecret $key) -}}
{{- end -}}
{{- end -}}
{{- end -}}
{{- include "shiftloom.setting" (list "kafka_security_protocol" $protocol) -}}
{{- if .tls.ca.existingSecret -}}
{{- include "shiftloom.setting" (list "kafka_ssl_cafile" "/etc/shiftloom/kafka-ca/ca.crt") -}}
{{- end -}}
{{- if .tls.client.existingSecret -}}
{{- include "shiftloom.setting" (list "kafka_ssl_certfile" "/etc/shiftloom/kafka-client/tls.crt") -}}
{{- include "shiftloom.setting" (list "kafka_ssl_keyfile" "/etc/shiftloom/kafka-client/tls.key") -}}
{{- end -}}
{{- end -}}

{{/* The environment of a service pod. Takes (list $ component). */}}
{{- define "shiftloom.env" -}}
{{- $values := (first .).Values -}}
{{- $component := last . -}}
{{- include "shiftloom.setting" (list "host" $values.host) -}}
{{- include "shiftloom.setting" (list "port" $values.port) -}}
{{- include "shiftloom.setting" (list "role" (ternary "all" $component (eq $component "combined"))) -}}
{{- include "shiftloom.secret" (list "token" $values.token.existingSecret $values.token.key) -}}
{{- include "shiftloom.databaseEnv" (first .) -}}
{{- include "shiftloom.setting" (list "migrate_on_start" (eq $values.database.type "sqlite")) -}}
{{- include "shiftloom.setting" (list "shutdown_seconds" $values.longestSolveSeconds) -}}
{{- with (get $values $component).processes -}}
{{- include "shiftloom.setting" (list "solver_processes" .) -}}
{{- end -}}
{{- if $values.kafka.bootstrapServers -}}
{{- include "shiftloom.kafkaEnv" $values.kafka -}}
{{- end -}}
{{- $settings := deepCopy $values.settings -}}
{{- if $values.ingress.enabled -}}
{{- $_ := set $settings "allowed_hosts" (list $values.ingress.host $settings.allowed_hosts | compact | join ",") -}}
{{- end -}}
{{- range $name, $value := $settings -}}
{{- include "shiftloom.setting" (list $name $value) -}}
{{- end -}}
{{- with $values.extraEnv -}}
{{- toYaml . -}}
{{- end -}}
{{- end -}}
