# Runs one pod for each shard of a load test. Each pod's log ends with its results, for `headwater merge`.
apiVersion: batch/v1
kind: Job
metadata:
  name: loadtest
spec:
  completionMode: Indexed
  # completions, parallelism and HEADWATER_SHARDS must be equal.
  completions: 4
  parallelism: 4
  # A restarted shard would be out of step with the others.
  backoffLimit: 0
  template:
    metadata:
      labels: {app.kubernetes.io/name: loadtest}
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: loadtest
          image: headwater
          args: [loadtest, --listen, "0.0.0.0:9464", --json]
          env:
            - {name: HEADWATER_SERVER, value: "https://video.example"}
            - {name: HEADWATER_TITLE, value: film}
            - {name: HEADWATER_VIEWERS, value: "1000"}
            - {name: HEADWATER_SHARDS, value: "4"}
            # A time by which all pods will be running, such as 2027-03-01T20:00:00Z. If empty, each starts at once.
            - {name: HEADWATER_START_AT, value: ""}
            - name: HEADWATER_SHARD_INDEX
              valueFrom:
                fieldRef:
                  fieldPath: metadata.annotations['batch.kubernetes.io/job-completion-index']
          ports:
            - {name: management, containerPort: 9464}
          resources:
            requests: {cpu: "2", memory: 4Gi}
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: tmp, emptyDir: {}}
