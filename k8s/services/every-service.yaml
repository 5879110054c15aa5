apiVersion: apps/v1
kind: Deployment
metadata:
  name: every-service
spec:
  # query-api looks its backends up every 15 s, so it knows a new replica before an old one goes.
  minReadySeconds: 20
  strategy:
    rollingUpdate: {maxSurge: 1, maxUnavailable: 0}
  template:
    metadata:
      labels: {app.kubernetes.io/component: service}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9090"}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # 5 s to leave the endpoints, 20 s to drain, and some to spare.
      terminationGracePeriodSeconds: 35
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: service
          image: weir
          ports:
            - {name: grpc, containerPort: 8081}
            - {name: ops, containerPort: 9090}
          envFrom:
            - configMapRef: {name: settings}
          env:
            - {name: Listen__Address, value: 0.0.0.0}
            - {name: Listen__GrpcPort, value: "8081"}
            - name: Auth__ServiceKey
              valueFrom: {secretKeyRef: {name: weir, key: SERVICE_KEY}}
            - name: RABBITMQ_PASSWORD
              valueFrom: {secretKeyRef: {name: weir, key: RABBITMQ_PASSWORD}}
            - name: REDIS_PASSWORD
              valueFrom: {secretKeyRef: {name: weir, key: REDIS_PASSWORD}}
            - name: ConnectionStrings__RabbitMq
              value: $(RABBITMQ_LOGIN):$(RABBITMQ_PASSWORD)@$(RABBITMQ_SERVER)
            - name: ConnectionStrings__Redis
              value: $(REDIS_SERVER),password=$(REDIS_PASSWORD)
          # Ten minutes, for a migration or a first start of the servers.
          startupProbe:
            httpGet: {path: /healthz, port: ops}
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 300
          readinessProbe:
            httpGet: {path: /readyz, port: ops}
            periodSeconds: 5
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /healthz, port: ops}
            timeoutSeconds: 5
            failureThreshold: 6
          lifecycle:
            preStop:
              sleep: {seconds: 5}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: tmp, emptyDir: {}}
