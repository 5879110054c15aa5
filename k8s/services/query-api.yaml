apiVersion: apps/v1
kind: Deployment
metadata:
  name: query-api
  labels: {app.kubernetes.io/name: query-api, app.kubernetes.io/component: service}
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: query-api}
  template:
    metadata:
      labels: {app.kubernetes.io/name: query-api}
    spec:
      containers:
        - name: service
          args: [Weir.QueryApi.dll]
          ports:
            - {name: http, containerPort: 8080}
          env:
            - name: ROLE_PASSWORD
              valueFrom: {secretKeyRef: {name: weir, key: QUERY_API_PASSWORD}}
            - name: ConnectionStrings__Postgres
              value: Host=$(PGHOST);Port=$(PGPORT);Database=$(PGDATABASE);$(POSTGRES_OPTIONS);Username=query_api;Password=$(ROLE_PASSWORD)
            - {name: Listen__HttpPort, value: "8080"}
            - name: Auth__AdminKey
              valueFrom: {secretKeyRef: {name: weir, key: ADMIN_KEY}}
            - {name: Services__FirehoseIngest, value: "dns:///firehose-ingest:8081"}
            - {name: Services__NetworkCrawler, value: "dns:///network-crawler:8081"}
            - {name: Services__ActivityFanout, value: "dns:///activity-fanout:8081"}
            - {name: Services__DedupProxy, value: "dns:///dedup-proxy:8081"}
            - {name: Services__RetentionJanitor, value: "dns:///retention-janitor:8081"}
          resources:
            requests: {cpu: 200m, memory: 384Mi}
            limits: {cpu: "2", memory: 1Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: query-api
  labels: {app.kubernetes.io/name: query-api}
spec:
  selector: {app.kubernetes.io/name: query-api}
  ports:
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: v1
kind: Service
metadata:
  name: query-api-grpc
  labels: {app.kubernetes.io/name: query-api}
spec:
  selector: {app.kubernetes.io/name: query-api}
  ports:
    - {name: grpc, port: 8081, targetPort: grpc, appProtocol: kubernetes.io/h2c}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: query-api
  labels: {app.kubernetes.io/name: query-api}
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: query-api}
