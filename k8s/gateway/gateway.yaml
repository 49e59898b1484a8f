# To use an existing Gateway, leave this file out and name your Gateway in route.yaml.
apiVersion: gateway.networking.k8s.io/v1
kind: Gateway
metadata:
  name: headwater
spec:
  # Use one of the classes that `kubectl get gatewayclass` lists.
  gatewayClassName: example
  listeners:
    - name: https
      hostname: video.example
      port: 443
      protocol: HTTPS
      tls:
        certificateRefs: [{name: headwater-tls}]
