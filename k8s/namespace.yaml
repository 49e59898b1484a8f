apiVersion: v1
kind: Namespace
metadata:
  name: headwater
  labels:
    pod-security.kubernetes.io/enforce: restricted
---
# If you bind this account to a cloud role, the servers need no access keys for the bucket.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: headwater-server
automountServiceAccountToken: false
