# For the cluster's default controller. Traefik and ingress-nginx both pass WebSockets on unasked; the long timeout is for streams.
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: web
  labels: {app.kubernetes.io/name: query-api}
  annotations:
    traefik.ingress.kubernetes.io/router.tls: "true"
    nginx.ingress.kubernetes.io/proxy-read-timeout: "3600"
    nginx.ingress.kubernetes.io/proxy-body-size: 16m
spec:
  tls:
    - {hosts: [weir.example], secretName: weir-tls}
  rules:
    - host: weir.example
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service: {name: query-api, port: {name: http}}
---
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: grpc
  labels: {app.kubernetes.io/name: query-api}
  annotations:
    traefik.ingress.kubernetes.io/router.tls: "true"
    nginx.ingress.kubernetes.io/proxy-read-timeout: "3600"
    nginx.ingress.kubernetes.io/backend-protocol: GRPC
    # A message may have 16 MB, and its frame is a little longer.
    nginx.ingress.kubernetes.io/proxy-body-size: 17m
spec:
  tls:
    - {hosts: [grpc.weir.example], secretName: weir-tls}
  rules:
    - host: grpc.weir.example
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service: {name: query-api-grpc, port: {name: grpc}}
---
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: mastodon
  labels: {app.kubernetes.io/name: dedup-proxy}
  annotations:
    traefik.ingress.kubernetes.io/router.tls: "true"
    nginx.ingress.kubernetes.io/proxy-read-timeout: "3600"
    nginx.ingress.kubernetes.io/proxy-body-size: 128m
spec:
  tls:
    - {hosts: [mastodon.weir.example], secretName: weir-tls}
  rules:
    - host: mastodon.weir.example
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service: {name: dedup-proxy-http, port: {name: http}}
