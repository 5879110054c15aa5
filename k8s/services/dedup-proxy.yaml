apiVersion: apps/v1
kind: Deployment
metadata:
  name: dedup-proxy
  labels: {app.kubernetes.io/name: dedup-proxy, app.kubernetes.io/component: service}
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: dedup-proxy}
  template:
    metadata:
      labels: {app.kubernetes.io/name: dedup-proxy}
    spec:
      containers:
        - name: service
          args: [Weir.DedupProxy.dll]
          ports:
            - {name: http, containerPort: 8080}
          env:
            - name: ROLE_PASSWORD
              valueFrom: {secretKeyRef: {name: weir, key: DEDUP_PROXY_PASSWORD}}
            - name: ConnectionStrings__Postgres
              value: Host=$(PGHOST);Port=$(PGPORT);Database=$(PGDATABASE);$(POSTGRES_OPTIONS);Username=dedup_proxy;Password=$(ROLE_PASSWORD)
            - {name: Listen__HttpPort, value: "8080"}
          resources:
            requests: {cpu: 50m, memory: 256Mi}
            limits: {cpu: "2", memory: 512Mi}
---
# Headless, so that query-api sees every replica and goes round them.
apiVersion: v1
kind: Service
metadata:
  name: dedup-proxy
  labels: {app.kubernetes.io/name: dedup-proxy}
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: dedup-proxy}
  ports:
    - {name: grpc, port: 8081, targetPort: grpc}
---
apiVersion: v1
kind: Service
metadata:
  name: dedup-proxy-http
  labels: {app.kubernetes.io/name: dedup-proxy}
spec:
  selector: {app.kubernetes.io/name: dedup-proxy}
  ports:
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: dedup-proxy
  labels: {app.kubernetes.io/name: dedup-proxy}
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: dedup-proxy}
