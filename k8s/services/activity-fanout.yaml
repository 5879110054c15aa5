apiVersion: apps/v1
kind: Deployment
metadata:
  name: activity-fanout
  labels: {app.kubernetes.io/name: activity-fanout, app.kubernetes.io/component: service}
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: activity-fanout}
  template:
    metadata:
      labels: {app.kubernetes.io/name: activity-fanout}
    spec:
      containers:
        - name: service
          args: [Weir.ActivityFanout.dll]
          env:
            - name: ROLE_PASSWORD
              valueFrom: {secretKeyRef: {name: weir, key: ACTIVITY_FANOUT_PASSWORD}}
            - name: ConnectionStrings__Postgres
              value: Host=$(PGHOST);Port=$(PGPORT);Database=$(PGDATABASE);$(POSTGRES_OPTIONS);Username=activity_fanout;Password=$(ROLE_PASSWORD)
          resources:
            requests: {cpu: 100m, memory: 320Mi}
            limits: {cpu: "2", memory: 768Mi}
---
# Headless, so that query-api sees every replica and goes round them.
apiVersion: v1
kind: Service
metadata:
  name: activity-fanout
  labels: {app.kubernetes.io/name: activity-fanout}
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: activity-fanout}
  ports:
    - {name: grpc, port: 8081, targetPort: grpc}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: activity-fanout
  labels: {app.kubernetes.io/name: activity-fanout}
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: activity-fanout}
