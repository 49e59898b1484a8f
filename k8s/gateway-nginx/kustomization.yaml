# gateway/, for NGINX Gateway Fabric 2.6 or later. It ignores a route's timeouts and takes bodies of 1 MB at most, unless
# resources of its own say otherwise.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

namespace: headwater

resources:
  - ../gateway
  - settings.yaml

patches:
  - patch: |
      apiVersion: gateway.networking.k8s.io/v1
      kind: Gateway
      metadata:
        name: headwater
      spec:
        gatewayClassName: nginx
        infrastructure:
          parametersRef: {group: gateway.nginx.org, kind: NginxProxy, name: headwater}
