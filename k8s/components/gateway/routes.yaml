# Each route takes its host name from its listener. A time limit of 0s lets streams stay open.
apiVersion: gateway.networking.k8s.io/v1
kind: HTTPRoute
metadata:
  name: web
  labels: {app.kubernetes.io/name: query-api}
spec:
  parentRefs: [{name: weir, sectionName: web}]
  rules:
    - backendRefs: [{name: query-api, port: 8080}]
      timeouts: {request: 0s}
---
apiVersion: gateway.networking.k8s.io/v1
kind: GRPCRoute
metadata:
  name: grpc
  labels: {app.kubernetes.io/name: query-api}
spec:
  parentRefs: [{name: weir, sectionName: grpc}]
  rules:
    - backendRefs: [{name: query-api-grpc, port: 8081}]
---
apiVersion: gateway.networking.k8s.io/v1
kind: HTTPRoute
metadata:
  name: mastodon
  labels: {app.kubernetes.io/name: dedup-proxy}
spec:
  parentRefs: [{name: weir, sectionName: mastodon}]
  rules:
    - backendRefs: [{name: dedup-proxy-http, port: 8080}]
      timeouts: {request: 0s}
