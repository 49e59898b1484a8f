# The dashboards and the rules expect a service's job to begin with "headwater", and a load test's to be "loadtest".
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: headwater
spec:
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels: {app.kubernetes.io/part-of: headwater}
  podMetricsEndpoints:
    - {port: management, path: /metrics, interval: 15s}
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: loadtest
spec:
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels: {app.kubernetes.io/name: loadtest}
  podMetricsEndpoints:
    - {port: management, path: /metrics, interval: 5s}
