# Three public names under one certificate, the Secret weir-tls. Replace weir.example here and in ingress.yaml.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources: [ingress.yaml]
components: [../../public]
configMapGenerator:
  - name: settings
    behavior: merge
    literals:
      - Web__PublicUrl=https://weir.example
      - CustomFeed__Hostname=weir.example
      - Mastodon__PublicUrl=https://mastodon.weir.example
patches:
  - patch: |
      apiVersion: v1
      kind: Service
      metadata:
        name: query-api-grpc
        annotations: {traefik.ingress.kubernetes.io/service.serversscheme: h2c}
