apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: activity-fanout
  labels: {app.kubernetes.io/name: activity-fanout}
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: activity-fanout}
  minReplicas: 2
  maxReplicas: 4
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: AverageValue, averageValue: 600m}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: query-api
  labels: {app.kubernetes.io/name: query-api}
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: query-api}
  minReplicas: 2
  maxReplicas: 4
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: AverageValue, averageValue: 600m}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: dedup-proxy
  labels: {app.kubernetes.io/name: dedup-proxy}
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: dedup-proxy}
  minReplicas: 2
  maxReplicas: 4
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: AverageValue, averageValue: 600m}
