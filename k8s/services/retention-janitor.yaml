apiVersion: apps/v1
kind: Deployment
metadata:
  name: retention-janitor
  labels: {app.kubernetes.io/name: retention-janitor, app.kubernetes.io/component: service}
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: retention-janitor}
  template:
    metadata:
      labels: {app.kubernetes.io/name: retention-janitor}
    spec:
      containers:
        - name: service
          args: [Weir.RetentionJanitor.dll]
          env:
            - name: ROLE_PASSWORD
              valueFrom: {secretKeyRef: {name: weir, key: RETENTION_JANITOR_PASSWORD}}
            - name: ConnectionStrings__Postgres
              value: Host=$(PGHOST);Port=$(PGPORT);Database=$(PGDATABASE);$(POSTGRES_OPTIONS);Username=retention_janitor;Password=$(ROLE_PASSWORD)
          resources:
            requests: {cpu: 20m, memory: 192Mi}
            limits: {cpu: "2", memory: 512Mi}
---
# Headless, so that query-api sees every replica and goes round them.
apiVersion: v1
kind: Service
metadata:
  name: retention-janitor
  labels: {app.kubernetes.io/name: retention-janitor}
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: retention-janitor}
  ports:
    - {name: grpc, port: 8081, targetPort: grpc}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: retention-janitor
  labels: {app.kubernetes.io/name: retention-janitor}
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: retention-janitor}
