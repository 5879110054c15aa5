apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: call-managed-servers
spec:
  podSelector:
    matchExpressions: [{key: app.kubernetes.io/component, operator: In, values: [service, setup]}]
  policyTypes: [Egress]
  egress:
    - ports: [{port: 5432}, {port: 5671}, {port: 5672}, {port: 6379}, {port: 6380}]
