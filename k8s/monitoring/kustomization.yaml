# This is a separate kustomization because it needs the Prometheus Operator's resource types. The monitors only scrape.
# For the alerts and recording rules, copy the `groups` of deploy/prometheus/*.rules.yml into a PrometheusRule.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

namespace: headwater

resources:
  - monitors.yaml
