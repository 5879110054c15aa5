# `kubectl apply -k k8s`, once the Secret exists. See docs/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: weir

images:
  - {name: weir, newName: weir, newTag: 1.1.0}

resources:
  - namespace.yaml
  - network-policies.yaml
  - services
  - servers

configMapGenerator:
  - name: settings
    envs: [settings.env]

# Any of these, in this order, but only one of gateway and ingress.
components:
# - components/scaling
# - components/managed-servers
# - components/gateway
# - components/ingress
# - components/demo
# - components/no-mastodon
