# Runs a sharded load test as an indexed Job. Set the server, the title and the audience in job.yaml.
#
# The pods must reach the ingress from their own addresses, or they cannot connect to each other. Add their network to
# HEADWATER_UNLIMITED in ../kustomization.yaml, so that the rate limits do not apply to them. Then run:
#
#   kubectl apply -k k8s/loadtest && kubectl -n headwater wait --for condition=complete --timeout 3h job/loadtest
#   for pod in $(kubectl -n headwater get pods -l job-name=loadtest -o name); do
#     kubectl -n headwater logs "$pod" | sed -n '/^{/,$p' > "${pod#pod/}.json"
#   done
#   ./headwater merge loadtest-*.json --report fleet.html
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

namespace: headwater

resources:
  - job.yaml

images:
  - name: headwater
    newTag: 0.1.0
