apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - postgres.yaml
  - rabbitmq.yaml
  - redis.yaml
  - jaeger.yaml
  - roles.yaml
  - ../../deploy
