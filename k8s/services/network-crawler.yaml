apiVersion: apps/v1
kind: Deployment
metadata:
  name: network-crawler
  labels: {app.kubernetes.io/name: network-crawler, app.kubernetes.io/component: service}
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: network-crawler}
  template:
    metadata:
      labels: {app.kubernetes.io/name: network-crawler}
    spec:
      containers:
        - name: service
          args: [Weir.NetworkCrawler.dll]
          env:
            - name: ROLE_PASSWORD
              valueFrom: {secretKeyRef: {name: weir, key: NETWORK_CRAWLER_PASSWORD}}
            - name: ConnectionStrings__Postgres
              value: Host=$(PGHOST);Port=$(PGPORT);Database=$(PGDATABASE);$(POSTGRES_OPTIONS);Username=network_crawler;Password=$(ROLE_PASSWORD)
          resources:
            requests: {cpu: 100m, memory: 320Mi}
            limits: {cpu: "2", memory: 1Gi}
---
# Headless, so that query-api sees every replica and goes round them.
apiVersion: v1
kind: Service
metadata:
  name: network-crawler
  labels: {app.kubernetes.io/name: network-crawler}
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: network-crawler}
  ports:
    - {name: grpc, port: 8081, targetPort: grpc}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: network-crawler
  labels: {app.kubernetes.io/name: network-crawler}
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: network-crawler}
