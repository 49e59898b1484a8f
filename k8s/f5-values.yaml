# Helm values for F5's NGINX Ingress Controller. They apply to every Ingress that it serves.
controller:
  config:
    entries:
      # URLs contain the tokens of private titles, and nginx also writes them to its error log when a replica fails.
      access-log-off: "true"
      error-log-level: crit
  service:
    # Peers are advertised at the address that the controller sees, so nodes must not rewrite the source address.
    externalTrafficPolicy: Local
