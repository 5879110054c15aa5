# Lends the roles to k8s/, since Kustomize reads no plain file from outside its own folder.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
configMapGenerator:
  - name: roles
    files: [roles.sh, roles.sql]
