# An invented network in place of Bluesky and Mastodon.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources: [simulator.yaml]
configMapGenerator:
  - name: settings
    behavior: merge
    envs: [demo.env]
patches:
  - path: relay.yaml
    target: {kind: Deployment, name: firehose-ingest|network-crawler|query-api|dedup-proxy}
