apiVersion: v1
kind: Namespace
metadata:
  name: headwater
  labels:
    pod-security.kubernetes.io/enforce: restricted
---
# Give it a role in your cloud, and the servers need no keys for the bucket.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: headwater-server
automountServiceAccountToken: false
