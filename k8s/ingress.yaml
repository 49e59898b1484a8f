# The controller must pass WebSockets and request bodies of 64 MiB, wait for the answer to an upload's last part, and
# name the viewer in X-Forwarded-For. Each controller reads its own annotations and ignores the other's.
# With the Gateway API, use gateway/ in place of this file.
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: headwater
  annotations:
    # For F5's NGINX Ingress Controller. It has no annotation for its logs, so install it with f5-values.yaml.
    nginx.org/client-max-body-size: "0"
    nginx.org/proxy-read-timeout: 6h
    nginx.org/websocket-services: headwater-tracker
    # A buffering proxy would fetch a whole film for a player that soon hangs up.
    nginx.org/proxy-buffering: "false"
    # For ingress-nginx, which is retired.
    nginx.ingress.kubernetes.io/proxy-body-size: "0"
    nginx.ingress.kubernetes.io/proxy-request-buffering: "off"
    nginx.ingress.kubernetes.io/proxy-read-timeout: "21600"
    # A private title's token is in its address. Set the controller's error-log-level to crit as well.
    nginx.ingress.kubernetes.io/enable-access-log: "false"
spec:
  ingressClassName: nginx
  tls:
    - hosts: [video.example]
      secretName: headwater-tls
  rules:
    - host: video.example
      http:
        paths:
          - path: /announce
            pathType: Prefix
            backend:
              service: {name: headwater-tracker, port: {name: http}}
          - path: /scrape
            pathType: Prefix
            backend:
              service: {name: headwater-tracker, port: {name: http}}
          - path: /
            pathType: Prefix
            backend:
              service: {name: headwater-server, port: {name: http}}
