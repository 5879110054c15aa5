# Lends these files to k8s/, since Kustomize reads no plain file from outside its own folder.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
configMapGenerator:
  - name: roles
    files: [roles.sh, roles.sql]
  - name: rabbitmq
    files: [rabbitmq.conf]
    options:
      labels: {app.kubernetes.io/name: rabbitmq, app.kubernetes.io/component: server}
