apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: call-managed-servers
  annotations: {weir/rabbitmq: "", weir/redis: ""}
spec:
  podSelector:
    matchExpressions: [{key: app.kubernetes.io/component, operator: In, values: [service, setup]}]
  policyTypes: [Egress]
  egress:
    # ports.yaml fills these in from servers.env.
    - ports: [{port: 1}, {port: 2}, {port: 3}]
    # The usual ports stay open, for an overlay that names the servers itself.
    - ports: [{port: 5432}, {port: 5671}, {port: 5672}, {port: 6379}, {port: 6380}]
