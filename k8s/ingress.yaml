# The controller must pass WebSockets and request bodies of 64 MiB, and name the viewer in X-Forwarded-For. The
# annotations say so to ingress-nginx, and others pass them over.
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: headwater
  annotations:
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
