apiVersion: gateway.networking.k8s.io/v1
kind: Gateway
metadata:
  name: weir
spec:
  # `kubectl get gatewayclass` lists the cluster's.
  gatewayClassName: example
  listeners:
    - name: web
      hostname: weir.example
      port: 443
      protocol: HTTPS
      tls:
        certificateRefs: [{name: weir-tls}]
    - name: grpc
      hostname: grpc.weir.example
      port: 443
      protocol: HTTPS
      tls:
        certificateRefs: [{name: weir-tls}]
    - name: mastodon
      hostname: mastodon.weir.example
      port: 443
      protocol: HTTPS
      tls:
        certificateRefs: [{name: weir-tls}]
---
# Some controllers run the Gateway's proxy in this namespace, where the other policies would cut it off.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: gateway
spec:
  podSelector:
    matchLabels: {gateway.networking.k8s.io/gateway-name: weir}
  policyTypes: [Ingress, Egress]
  ingress: [{}]
  egress: [{}]
