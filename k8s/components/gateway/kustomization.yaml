# Three public names under one certificate, the Secret weir-tls, through the Gateway API (1.2 or later).
# Replace weir.example here and in gateway.yaml, and name your controller's class there.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources: [gateway.yaml, routes.yaml]
components: [../../public]
configMapGenerator:
  - name: settings
    behavior: merge
    literals:
      - Web__PublicUrl=https://weir.example
      - CustomFeed__Hostname=weir.example
      - Mastodon__PublicUrl=https://mastodon.weir.example
