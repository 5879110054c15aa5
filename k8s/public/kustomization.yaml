# What the components gateway and ingress share: a proxy in front may reach the public ports.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources: [network-policies.yaml]
patches:
  # Callers without a token are limited by address, and behind a proxy only X-Forwarded-For tells them apart.
  - patch: |
      apiVersion: apps/v1
      kind: Deployment
      metadata:
        name: query-api
      spec:
        template:
          spec:
            containers:
              - name: service
                env:
                  - {name: ASPNETCORE_FORWARDEDHEADERS_ENABLED, value: "true"}
