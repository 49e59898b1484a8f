# A route's timeout covers the whole response, and Envoy's default is 15 s. The value 0s turns it off.
apiVersion: gateway.networking.k8s.io/v1
kind: HTTPRoute
metadata:
  name: headwater
spec:
  parentRefs: [{name: headwater}]
  hostnames: [video.example]
  rules:
    # A tab keeps its WebSocket for as long as it plays.
    - matches:
        - path: {type: PathPrefix, value: /announce}
        - path: {type: PathPrefix, value: /scrape}
      backendRefs: [{name: headwater-tracker, port: 6969}]
      timeouts: {request: 0s}
    # The server responds to an upload's last part only once the title is stored.
    - matches:
        - path: {type: PathPrefix, value: /api}
      backendRefs: [{name: headwater-server, port: 8080}]
      timeouts: {request: 6h}
    # A player may read one response for a whole film, and a piece request stays open while the peer is queued.
    - matches:
        - path: {type: PathPrefix, value: /}
      backendRefs: [{name: headwater-server, port: 8080}]
      timeouts: {request: 0s}
