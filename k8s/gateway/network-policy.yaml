# This lets in a gateway whose pods run beside its Gateway, in this namespace. If they run in another one, give that the
# label headwater-ingress=true. For a cloud's load balancer, which has no pods, add an ipBlock with its addresses.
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
