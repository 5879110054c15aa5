apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - firehose-ingest.yaml
  - network-crawler.yaml
  - activity-fanout.yaml
  - query-api.yaml
  - dedup-proxy.yaml
  - retention-janitor.yaml
patches:
  - path: every-service.yaml
    target: {kind: Deployment}
