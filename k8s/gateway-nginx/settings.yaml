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
  # With buffering, the proxy would download a whole film for a player that disconnects early.
  buffering: {disable: true}
---
apiVersion: gateway.nginx.org/v1alpha2
kind: NginxProxy
metadata:
  name: headwater
spec:
  # URLs contain the tokens of private titles, and nginx also writes them to its error log when a replica fails.
  logging:
    accessLog: {disable: true}
    errorLevel: crit
