# Put your host in this file. With the Gateway API, use gateway/ instead.
#
# The controller must pass WebSockets and request bodies of 64 MiB, wait for the response to an upload's last part, and
# append the viewer's address to X-Forwarded-For. It must not log URLs, because they contain the tokens of private
# titles. Each of the two controllers below reads only its own annotations, and needs settings of its own as well:
#
# - Install F5's NGINX Ingress Controller from its Helm chart with `-f k8s/f5-values.yaml`. Otherwise it logs tokens,
#   because no annotation turns its logs off.
# - In the ConfigMap of ingress-nginx, set error-log-level to crit. It replaces X-Forwarded-For by default, so behind a
#   CDN or another proxy also set use-forwarded-headers and compute-full-forwarded-for to true.
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: headwater
  annotations:
    # For F5's NGINX Ingress Controller.
    nginx.org/client-max-body-size: "0"
    nginx.org/proxy-read-timeout: 6h
    nginx.org/websocket-services: headwater-tracker
    # With buffering, the proxy would download a whole film for a player that disconnects early.
    nginx.org/proxy-buffering: "false"
    # For ingress-nginx, which is retired.
    nginx.ingress.kubernetes.io/proxy-body-size: "0"
    nginx.ingress.kubernetes.io/proxy-request-buffering: "off"
    nginx.ingress.kubernetes.io/proxy-read-timeout: "21600"
    # URLs contain the tokens of private titles.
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
