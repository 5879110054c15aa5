# Two replicas of every service but the janitor, and up to four of those that answer readers. It needs metrics-server.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources: [autoscalers.yaml]
replicas:
  - {name: firehose-ingest, count: 2}
  - {name: network-crawler, count: 2}
