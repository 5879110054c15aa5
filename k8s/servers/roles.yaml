# Gives each service its role and schema, and does so again whenever the settings or the script change.
# This is no Job, because `kubectl apply` cannot change a Job. One wrong setting would then block every later apply.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: roles
spec:
  strategy: {type: Recreate}
  selector:
    matchLabels: {app.kubernetes.io/name: roles}
  template:
    metadata:
      labels: {app.kubernetes.io/name: roles, app.kubernetes.io/component: setup}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 1
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        seccompProfile: {type: RuntimeDefault}
      initContainers:
        - name: roles
          image: postgres:17.6-bookworm
          command: [sh, /roles/roles.sh]
          terminationMessagePolicy: FallbackToLogsOnError
          envFrom:
            - configMapRef: {name: settings}
            - secretRef: {name: weir}
          env:
            - {name: PGPASSWORD, value: $(POSTGRES_PASSWORD)}
          resources:
            requests: {cpu: 5m, memory: 32Mi}
            limits: {memory: 128Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: roles, mountPath: /roles}
      # The pod stays, and so does its log. This container has none of the secrets.
      containers:
        - name: done
          image: postgres:17.6-bookworm
          command: [sleep, infinity]
          resources:
            requests: {cpu: 1m, memory: 8Mi}
            limits: {memory: 32Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
      volumes:
        - {name: roles, configMap: {name: roles}}
