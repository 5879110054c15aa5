apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: rabbitmq
  labels: {app.kubernetes.io/name: rabbitmq, app.kubernetes.io/component: server}
spec:
  serviceName: rabbitmq
  selector:
    matchLabels: {app.kubernetes.io/name: rabbitmq}
  template:
    metadata:
      labels: {app.kubernetes.io/name: rabbitmq, app.kubernetes.io/component: server}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        runAsGroup: 999
        fsGroup: 999
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: rabbitmq
          # A broker that has data cannot skip a series. See docs/operations.md before you change this.
          image: rabbitmq:4.4.1-management
          ports:
            - {name: rabbitmq, containerPort: 5672}
          # Mounting the volume can open the Erlang cookie to the group, and Erlang then refuses it. A lone node can make a new one.
          command: [sh, -c, rm -f /var/lib/rabbitmq/.erlang.cookie && exec docker-entrypoint.sh rabbitmq-server]
          env:
            - {name: RABBITMQ_NODENAME, value: weir@localhost}
            - {name: RABBITMQ_DEFAULT_VHOST, value: weir}
            - {name: RABBITMQ_DEFAULT_USER, value: weir}
            - name: RABBITMQ_DEFAULT_PASS
              valueFrom: {secretKeyRef: {name: weir, key: RABBITMQ_PASSWORD}}
          readinessProbe:
            tcpSocket: {port: rabbitmq}
          resources:
            requests: {cpu: 100m, memory: 512Mi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /var/lib/rabbitmq}
            - {name: tmp, mountPath: /tmp}
            - {name: settings, mountPath: /etc/rabbitmq/conf.d/20-weir.conf, subPath: rabbitmq.conf}
      volumes:
        - {name: settings, configMap: {name: rabbitmq}}
        - {name: tmp, emptyDir: {}}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 8Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: rabbitmq
  labels: {app.kubernetes.io/name: rabbitmq, app.kubernetes.io/component: server}
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: rabbitmq}
  ports:
    - {name: rabbitmq, port: 5672}
