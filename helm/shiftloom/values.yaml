# Secrets are never values: each `existingSecret` names a Secret in the release's namespace.

image:
  # Build deploy/Dockerfile and push it to your own registry. No public image exists.
  repository: shiftloom
  tag: "" # Defaults to the chart's appVersion.
  digest: "" # Takes the place of the tag.
  pullPolicy: IfNotPresent
  pullSecrets: [] # Names of Secrets.

# `split` runs the ingest and solver Deployments. `combined` runs one Deployment that does both.
mode: split

# The administrator's token, which opens every site: at least 16 characters.
token:
  existingSecret: shiftloom
  key: token

database:
  type: postgresql # Or `sqlite`, for one combined replica.
  # Holds postgresql://USER:PASSWORD@HOST/NAME.
  existingSecret: shiftloom
  key: database-url
  sqlite:
    existingClaim: ""
    storageClass: ""
    size: 5Gi

kafka:
  # HOST:PORT, separated by commas. With "", one combined replica runs embedded and takes events over HTTP.
  bootstrapServers: kafka:9092
  topicPrefix: shiftloom.
  partitions: 12 # For new topics. No more solver replicas than this have work.
  sasl:
    mechanism: "" # PLAIN, SCRAM-SHA-256, SCRAM-SHA-512 or OAUTHBEARER.
    existingSecret: ""
    usernameKey: username
    passwordKey: password
    # With OAUTHBEARER those two hold the client's id and secret, and these are further keys of the same Secret.
    tokenUrlKey: token-url
    scopeKey: ""
    extensionsKey: ""
    caKey: "" # The authority of an OAuth server whose certificate is not from a public one, as PEM.
  tls:
    enabled: false
    ca: # Without it, the image's public authorities are trusted.
      existingSecret: ""
      key: ca.crt
    client:
      existingSecret: ""
      certificateKey: tls.crt
      privateKeyKey: tls.key

# A stopping pod gets this long to finish its solves, and 30 s more before it is killed. It leaves as soon as it is
# done. The default covers the largest time limit that a site may set (600 s) and the overrun allowed (90 s).
longestSolveSeconds: 690

# Any other setting by its name in docs/reference/settings.md, as in `kafka_compression: zstd` or `keep_history_days: 400`.
settings: {}

ingest:
  replicas: 2
  resources:
    requests: { cpu: 250m, memory: 512Mi }
    limits: { memory: 1Gi }
  nodeSelector: {}
  tolerations: []
  affinity: {}
  keda: # Scales on the lag of the input topics, in place of `replicas`.
    enabled: false
    minReplicas: 2
    maxReplicas: 6
    lagThreshold: 5000

solver:
  replicas: 2
  processes: 2 # Solves at once. Give each a core.
  resources:
    requests: { cpu: "2", memory: 1536Mi }
    limits: { memory: 3Gi }
  nodeSelector: {}
  tolerations: []
  affinity: {}
  keda: # Scales on the lag of the jobs topic, in place of `replicas`.
    enabled: false
    minReplicas: 1
    maxReplicas: 12
    lagThreshold: 10

combined:
  replicas: 1
  processes: 1
  resources:
    requests: { cpu: "1", memory: 1Gi }
    limits: { memory: 3Gi }
  nodeSelector: {}
  tolerations: []
  affinity: {}

# The hook that migrates PostgreSQL before each install and upgrade. SQLite is migrated as its pod starts.
migration:
  deadlineSeconds: 600
  resources:
    requests: { cpu: 100m, memory: 256Mi }
    limits: { memory: 512Mi }
  nodeSelector: {}
  tolerations: []
  affinity: {}

host: 0.0.0.0 # "::" on an IPv6 cluster.
port: 8000

probes:
  startup: { periodSeconds: 2, timeoutSeconds: 2, failureThreshold: 90 }
  liveness: { periodSeconds: 10, timeoutSeconds: 5, failureThreshold: 3 }
  readiness: { periodSeconds: 5, timeoutSeconds: 5, failureThreshold: 3 }

disruptionBudget:
  enabled: true
  maxUnavailable: 1

# These meet the `restricted` Pod Security Standard. Set an id to null where the platform assigns it.
podSecurityContext:
  runAsNonRoot: true
  runAsUser: 10001
  runAsGroup: 10001
  fsGroup: 10001
  seccompProfile:
    type: RuntimeDefault
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities:
    drop: [ALL]

# For every pod, the migration's included.
serviceAccountName: "" # An existing account. Shiftloom never calls the Kubernetes API.
priorityClassName: ""
podAnnotations: {}
podLabels: {}
extraEnv: []
extraVolumes: []
extraVolumeMounts: []

ingress:
  enabled: false
  className: ""
  host: ""
  tlsSecret: ""
  annotations: {}

# These two need the Prometheus Operator.
serviceMonitor:
  enabled: false
  interval: 30s
  labels: {}
prometheusRule:
  enabled: false
  labels: {}

# A ConfigMap for Grafana's dashboard sidecar.
dashboard:
  enabled: false
  labels:
    grafana_dashboard: "1"
