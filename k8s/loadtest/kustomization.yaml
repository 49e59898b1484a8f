apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

namespace: headwater

resources:
  - job.yaml

images:
  - name: headwater
    newTag: 0.1.0
