# The way in by the Gateway API, in place of ingress.yaml. It is apart, since it needs that API's resource types.
# Change the class in gateway.yaml, and the host there and in route.yaml.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

namespace: headwater

resources:
  - gateway.yaml
  - route.yaml
  - network-policy.yaml
