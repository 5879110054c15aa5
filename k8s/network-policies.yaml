apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: deny-all-but-dns
spec:
  podSelector: {}
  policyTypes: [Ingress, Egress]
  egress:
    - ports: [{port: 53, protocol: UDP}, {port: 53, protocol: TCP}]
---
# A pod may call any other in the namespace that lets it in. The policies below say who does.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: call-within-namespace
spec:
  podSelector:
    matchExpressions: [{key: app.kubernetes.io/component, operator: In, values: [service, setup]}]
  policyTypes: [Egress]
  egress:
    - to: [{podSelector: {}}]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: servers
spec:
  podSelector:
    matchExpressions: [{key: app.kubernetes.io/name, operator: In, values: [postgres, rabbitmq, redis, jaeger]}]
  ingress:
    - from:
        - podSelector:
            matchExpressions: [{key: app.kubernetes.io/component, operator: In, values: [service, setup]}]
      ports: [{port: 5432}, {port: 5672}, {port: 6379}, {port: 4317}]
---
# Other programs may reach the broker from a namespace that has this label. See docs/events.md.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: bus-clients
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: rabbitmq}
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: {weir/bus-client: "true"}
      ports: [{port: 5672}]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: services
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/component: service}
  ingress:
    - from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: query-api}
      ports: [{port: 8081}]
    - from:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: monitoring}
      ports: [{port: 9090}]
---
# Bluesky, Mastodon and linked pages, at public addresses only.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: call-the-web
spec:
  podSelector:
    matchExpressions:
      - {key: app.kubernetes.io/name, operator: In, values: [firehose-ingest, network-crawler, query-api, dedup-proxy]}
  policyTypes: [Egress]
  egress:
    - to:
        - ipBlock: {cidr: 0.0.0.0/0, except: [10.0.0.0/8, 100.64.0.0/10, 169.254.0.0/16, 172.16.0.0/12, 192.168.0.0/16]}
        - ipBlock: {cidr: "2000::/3"}
      ports: [{port: 80}, {port: 443}]
---
# The mail server that takes the digests, at a public address.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: send-mail
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: query-api}
  policyTypes: [Egress]
  egress:
    - to:
        - ipBlock: {cidr: 0.0.0.0/0, except: [10.0.0.0/8, 100.64.0.0/10, 169.254.0.0/16, 172.16.0.0/12, 192.168.0.0/16]}
        - ipBlock: {cidr: "2000::/3"}
      ports: [{port: 465}, {port: 587}]
