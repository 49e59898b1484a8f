# Exposes Headwater through the Gateway API. It is a separate kustomization because it needs that API's resource types.
#
# Set the class in gateway.yaml, and the host there and in route.yaml. Remove ingress.yaml from ../kustomization.yaml.
# Then run:
#   kubectl apply -k k8s/gateway
#
# The Gateway API has no fields for logging or body size. Configure your implementation to accept bodies of 64 MiB and
# not to log URLs, which contain the tokens of private titles. For a cloud load balancer, see network-policy.yaml.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

namespace: headwater

resources:
  - gateway.yaml
  - route.yaml
  - network-policy.yaml
