# Headwater's servers and trackers. docs/deployment.md has the commands. Change the image and the settings below, and
# the host in ingress.yaml.
#
# You provide:
# - PostgreSQL, Redis and an S3 bucket. scaling.yaml says how many database connections are needed.
# - A Secret named "headwater" with HEADWATER_ADMIN_TOKEN and HEADWATER_JDBC_PASSWORD. If you need them, add
#   HEADWATER_REDIS_PASSWORD, HEADWATER_REDIS_SENTINEL_PASSWORD, AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.
# - Ephemeral storage for each server's cache and uploads; see server.yaml.
# - Support for a public UDP load balancer; see the end of tracker.yaml.
#
# The network policies allow outgoing connections only to the usual ports: 5432, 6379, 26379 and 443. Edit
# network-policies.yaml if yours differ.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

namespace: headwater

resources:
  - namespace.yaml
  - server.yaml
  - tracker.yaml
  - scaling.yaml
  # Remove this line if you apply gateway/ or gateway-nginx/.
  - ingress.yaml
  - network-policies.yaml

images:
  - name: headwater
    newTag: 0.1.0

# Each service ignores the settings that are meant for the other. An empty value is the same as no setting.
configMapGenerator:
  - name: headwater
    literals:
      - HEADWATER_PUBLIC_URL=https://video.example
      - HEADWATER_UDP_TRACKER_URL=udp://tracker.video.example:6969
      # The trackers answer STUN on the same port, behind the same load balancer.
      - HEADWATER_ICE_SERVER=stun:tracker.video.example:6969
      - HEADWATER_JDBC_URL=jdbc:postgresql://postgres.example:5432/headwater
      - HEADWATER_JDBC_USER=headwater
      - HEADWATER_REDIS_URL=redis://redis.example:6379
      - HEADWATER_S3_BUCKET=headwater
      - HEADWATER_S3_REGION=us-east-1
      - HEADWATER_S3_ENDPOINT=
      # The ephemeral-storage request in server.yaml must cover this cache plus the largest title.
      - HEADWATER_S3_CACHE_SIZE=2GB
      - HEADWATER_CDN_URL=
      # List the networks of the ingress controller's or gateway's pods (on EKS, the VPC's network) and of any CDN,
      # separated by commas. Do not include a network that viewers are in. The controller itself must see the viewers'
      # addresses; see "The viewer's address" in docs/deployment.md.
      - HEADWATER_TRUSTED_PROXY=10.244.0.0/16
      - HEADWATER_UNLIMITED=
      - HEADWATER_MANAGEMENT_PORT=9090
      - HEADWATER_DRAIN_TIME=10s
      - HEADWATER_STOP_TIMEOUT=15s
      - HEADWATER_LOG_FORMAT=json
