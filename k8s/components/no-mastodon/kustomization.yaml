# Leaves dedup-proxy out. List it last, so that it removes the proxy's Ingress or route too.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
configMapGenerator:
  - name: settings
    behavior: merge
    literals: [Retention__SkipOwners__0=dedup-proxy]
patches:
  - target: {labelSelector: app.kubernetes.io/name=dedup-proxy}
    patch: |
      $patch: delete
      kind: Any
      metadata: {name: any}
  - patch: |
      apiVersion: apps/v1
      kind: Deployment
      metadata: {name: query-api}
      spec:
        template:
          spec:
            containers:
              - name: service
                env:
                  - {name: Services__DedupProxy, $patch: delete}
