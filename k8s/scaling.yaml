# At these maxima and in the middle of a roll-out, with one pod of each kind starting and one stopping, 22 servers hold
# 3 connections each and 12 trackers hold 2. That is 90 of the 97 that PostgreSQL gives ordinary users by default.
# Raise its max_connections before you raise maxReplicas or HEADWATER_JDBC_POOL_SIZE.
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
    # A JVM is busiest while it starts, and that must not call for more of them.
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
