# These policies deny all traffic to and from the services, except what is listed here. Label the namespaces of your
# ingress and of Prometheus to let them in:
#   kubectl label namespace INGRESS_OR_GATEWAY_NAMESPACE headwater-ingress=true
#   kubectl label namespace PROMETHEUS_NAMESPACE headwater-monitoring=true
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: headwater-services
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/part-of: headwater}
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: {headwater-ingress: "true"}
      ports: [{port: http}]
    - from:
        - namespaceSelector:
            matchLabels: {headwater-monitoring: "true"}
      ports: [{port: management}]
  egress:
    # DNS, PostgreSQL, Redis and Redis Sentinel. Add your own ports if they differ.
    - ports: [{port: 53, protocol: UDP}, {port: 53}, {port: 5432}, {port: 6379}, {port: 26379}]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: headwater-server
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: headwater-server}
  policyTypes: [Egress]
  egress:
    # S3 and the service that issues its credentials. A self-hosted store may need another port.
    - ports: [{port: 443}]
    # The credentials endpoint of EKS Pod Identity.
    - to: [{ipBlock: {cidr: 169.254.170.23/32}}]
      ports: [{port: 80}]
    - to:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: headwater-tracker}
      ports: [{port: 6969}]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: headwater-tracker
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: headwater-tracker}
  policyTypes: [Ingress]
  ingress:
    - ports: [{port: udp, protocol: UDP}]
    - from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: headwater-server}
      ports: [{port: http}]
