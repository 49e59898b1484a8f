# Admits a gateway whose pods run in Headwater's namespace. If they run in another namespace, label that one
# headwater-ingress=true. For a cloud load balancer that sends straight to pods, add an ipBlock with its addresses.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: headwater-gateway
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/part-of: headwater}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {gateway.networking.k8s.io/gateway-name: headwater}
      ports: [{port: http}]
