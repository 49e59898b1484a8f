apiVersion: gateway.nginx.org/v1alpha1
kind: ClientSettingsPolicy
metadata:
  name: headwater
spec:
  targetRef: {group: gateway.networking.k8s.io, kind: HTTPRoute, name: headwater}
  body: {maxSize: "0"}
---
apiVersion: gateway.nginx.org/v1alpha1
kind: ProxySettingsPolicy
metadata:
  name: headwater
spec:
  targetRefs: [{group: gateway.networking.k8s.io, kind: HTTPRoute, name: headwater}]
  timeout: {read: 6h}
  # A buffering proxy would fetch a whole film for a player that soon hangs up.
  buffering: {disable: true}
---
apiVersion: gateway.nginx.org/v1alpha2
kind: NginxProxy
metadata:
  name: headwater
spec:
  # A private title's token is in its address, which nginx also logs when a replica fails.
  logging:
    accessLog: {disable: true}
    errorLevel: crit
