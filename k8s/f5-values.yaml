# Helm values for F5's NGINX Ingress Controller. They apply to every Ingress that it serves.
controller:
  config:
    entries:
      # A private title's token is in its address, which nginx also logs when a replica fails.
      access-log-off: "true"
      error-log-level: crit
  service:
    # A peer is listed at the address that the controller sees, so no node may put its own in that place.
    externalTrafficPolicy: Local
