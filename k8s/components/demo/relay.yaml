# The demo is offline, so its services reach nothing but loopback. This brings the simulator there.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: any
spec:
  template:
    spec:
      initContainers:
        - name: relay
          image: alpine/socat:1.8.0.3
          restartPolicy: Always
          args: ["TCP-LISTEN:8083,bind=127.0.0.1,fork,reuseaddr", "TCP:simulator:8083"]
          resources:
            requests: {cpu: 10m, memory: 16Mi}
            limits: {memory: 128Mi}
          securityContext:
            runAsUser: 65534
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
