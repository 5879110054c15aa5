# PostgreSQL, RabbitMQ and Redis outside the cluster. Name them in servers.env, and put their passwords in the Secret.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources: [network-policy.yaml]
configMapGenerator:
  - name: settings
    behavior: merge
    envs: [servers.env]
replacements:
  - path: ports.yaml
patches:
  - target: {labelSelector: app.kubernetes.io/component=server}
    patch: |
      $patch: delete
      kind: Any
      metadata: {name: any}
