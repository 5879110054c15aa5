apiVersion: apps/v1
kind: Deployment
metadata:
  name: firehose-ingest
  labels: {app.kubernetes.io/name: firehose-ingest, app.kubernetes.io/component: service}
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: firehose-ingest}
  template:
    metadata:
      labels: {app.kubernetes.io/name: firehose-ingest}
    spec:
      containers:
        - name: service
          args: [Weir.FirehoseIngest.dll]
          env:
            - name: ROLE_PASSWORD
              valueFrom: {secretKeyRef: {name: weir, key: FIREHOSE_INGEST_PASSWORD}}
            - name: ConnectionStrings__Postgres
              value: Host=$(PGHOST);Port=$(PGPORT);Database=$(PGDATABASE);$(POSTGRES_OPTIONS);Username=firehose_ingest;Password=$(ROLE_PASSWORD)
          resources:
            requests: {cpu: 50m, memory: 256Mi}
            limits: {cpu: "2", memory: 512Mi}
---
# Headless, so that query-api sees every replica and goes round them.
apiVersion: v1
kind: Service
metadata:
  name: firehose-ingest
  labels: {app.kubernetes.io/name: firehose-ingest}
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: firehose-ingest}
  ports:
    - {name: grpc, port: 8081, targetPort: grpc}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: firehose-ingest
  labels: {app.kubernetes.io/name: firehose-ingest}
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: firehose-ingest}
