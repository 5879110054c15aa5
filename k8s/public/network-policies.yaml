apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: public-query-api
  labels: {app.kubernetes.io/name: query-api}
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: query-api}
  ingress:
    - ports: [{port: 8080}, {port: 8081}]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: public-dedup-proxy
  labels: {app.kubernetes.io/name: dedup-proxy}
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: dedup-proxy}
  ingress:
    - ports: [{port: 8080}]
