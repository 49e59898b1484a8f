# Headwater's servers and trackers. PostgreSQL, Redis, the bucket and the Secret named "headwater" are yours to bring:
# see docs/deployment.md. Change the settings below, the image, and the host in ingress.yaml.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

namespace: headwater

resources:
  - namespace.yaml
  - server.yaml
  - tracker.yaml
  - scaling.yaml
  # Leave this one out if you apply gateway/ or gateway-nginx/.
  - ingress.yaml
  - network-policies.yaml

images:
  - name: headwater
    newTag: 0.1.0

# Each service passes over the settings that are the other's. An empty one is as good as none.
configMapGenerator:
  - name: headwater
    literals:
      - HEADWATER_PUBLIC_URL=https://video.example
      - HEADWATER_UDP_TRACKER_URL=udp://tracker.video.example:6969
      - HEADWATER_JDBC_URL=jdbc:postgresql://postgres.example:5432/headwater
      - HEADWATER_JDBC_USER=headwater
      - HEADWATER_REDIS_URL=redis://redis.example:6379
      - HEADWATER_S3_BUCKET=headwater
      - HEADWATER_S3_REGION=us-east-1
      - HEADWATER_S3_ENDPOINT=
      # The cache and the largest title share the ephemeral-storage in server.yaml.
      - HEADWATER_S3_CACHE_SIZE=2GB
      - HEADWATER_CDN_URL=
      # The networks of the controller's or gateway's pods and of a CDN in front, apart by commas, and no viewer's.
      - HEADWATER_TRUSTED_PROXY=10.244.0.0/16
      - HEADWATER_UNLIMITED=
      - HEADWATER_MANAGEMENT_PORT=9090
      - HEADWATER_DRAIN_TIME=10s
      - HEADWATER_STOP_TIMEOUT=15s
      - HEADWATER_LOG_FORMAT=json
