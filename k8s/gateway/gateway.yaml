# To use a Gateway that you have already, leave this file out and name yours in route.yaml.
apiVersion: gateway.networking.k8s.io/v1
kind: Gateway
metadata:
  name: headwater
spec:
  # One of those that `kubectl get gatewayclass` lists.
  gatewayClassName: example
  listeners:
    - name: https
      hostname: video.example
      port: 443
      protocol: HTTPS
      tls:
        certificateRefs: [{name: headwater-tls}]
