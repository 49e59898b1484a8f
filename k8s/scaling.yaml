# These maxima fit PostgreSQL's default limit of 97 connections for ordinary users. During a roll-out, one extra pod of
# each kind is starting and one is stopping. That makes 22 servers with 3 connections each and 12 trackers with 2, or 90
# in total. Raise max_connections before you raise maxReplicas or HEADWATER_JDBC_POOL_SIZE.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: headwater-server
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: headwater-server}
  minReplicas: 2
  maxReplicas: 20
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 60}
  behavior:
    # A JVM uses the most CPU while it starts, and that must not trigger further scaling.
    scaleUp: {stabilizationWindowSeconds: 60}
    scaleDown: {stabilizationWindowSeconds: 600}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: headwater-tracker
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: headwater-tracker}
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 60}
  behavior:
    scaleUp: {stabilizationWindowSeconds: 60}
    scaleDown: {stabilizationWindowSeconds: 600}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: headwater-server
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: headwater-server}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: headwater-tracker
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: headwater-tracker}
