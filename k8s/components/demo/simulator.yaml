apiVersion: apps/v1
kind: Deployment
metadata:
  name: simulator
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: simulator}
  template:
    metadata:
      labels: {app.kubernetes.io/name: simulator}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: simulator
          image: weir
          args: [Weir.Simulator.dll, --demo, --address, 0.0.0.0, --port, "8083"]
          ports:
            - {name: http, containerPort: 8083}
          readinessProbe:
            httpGet: {path: /readyz, port: http}
          resources:
            requests: {cpu: 50m, memory: 192Mi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: tmp, emptyDir: {}}
---
apiVersion: v1
kind: Service
metadata:
  name: simulator
spec:
  selector: {app.kubernetes.io/name: simulator}
  ports:
    - {name: http, port: 8083}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: simulator
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: simulator}
  ingress:
    - from: [{podSelector: {}}]
      ports: [{port: 8083}]
