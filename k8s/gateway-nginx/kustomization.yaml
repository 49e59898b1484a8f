# Applies gateway/ with the settings for NGINX Gateway Fabric 2.6 or later, which otherwise ignores a route's timeouts,
# limits request bodies to 1 MB and logs URLs. Set your host as gateway/kustomization.yaml describes, and then run:
#   kubectl apply -k k8s/gateway-nginx
#
# These resources have been checked against NGINX Gateway Fabric's schemas, but have not been run.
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
