# Gives each service its role and schema. A Job cannot be changed, so it removes itself, and the next apply runs it again.
apiVersion: batch/v1
kind: Job
metadata:
  name: roles
spec:
  ttlSecondsAfterFinished: 0
  backoffLimit: 20
  template:
    metadata:
      labels: {app.kubernetes.io/name: roles, app.kubernetes.io/component: setup}
    spec:
      restartPolicy: OnFailure
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: roles
          image: postgres:17.6-bookworm
          command: [sh, /roles/roles.sh]
          envFrom:
            - configMapRef: {name: settings}
            - secretRef: {name: weir}
          env:
            - {name: PGPASSWORD, value: $(POSTGRES_PASSWORD)}
          resources:
            requests: {cpu: 10m, memory: 32Mi}
            limits: {memory: 128Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: roles, mountPath: /roles}
      volumes:
        - {name: roles, configMap: {name: roles}}
