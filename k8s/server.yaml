apiVersion: apps/v1
kind: Deployment
metadata:
  name: headwater-server
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: headwater-server}
  # This equals the time that a pod may take to stop, so only one pod is stopping at a time during a roll-out. The
  # database connection budget in scaling.yaml depends on that.
  minReadySeconds: 35
  strategy:
    rollingUpdate: {maxSurge: 1, maxUnavailable: 0}
  template:
    metadata:
      labels: {app.kubernetes.io/name: headwater-server, app.kubernetes.io/part-of: headwater}
    spec:
      serviceAccountName: headwater-server
      automountServiceAccountToken: false
      # Service links would add HEADWATER_* variables, which Headwater would read as settings.
      enableServiceLinks: false
      # This must exceed the drain time plus the stop timeout.
      terminationGracePeriodSeconds: 35
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: headwater-server}
      containers:
        - name: server
          image: headwater
          args:
            - server
            - --port=8080
            - --tracker-url=http://headwater-tracker:6969/announce
            - --public-tracker-url=/announce
          envFrom:
            - configMapRef: {name: headwater}
            - secretRef: {name: headwater}
          env:
            - {name: HEADWATER_JDBC_POOL_SIZE, value: "3"}
          ports:
            - {name: http, containerPort: 8080}
            - {name: management, containerPort: 9090}
          startupProbe:
            httpGet: {path: /health/liveness, port: management}
            periodSeconds: 2
            failureThreshold: 90
          livenessProbe:
            httpGet: {path: /health/liveness, port: management}
            periodSeconds: 10
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /health/readiness, port: management}
            periodSeconds: 2
            timeoutSeconds: 2
          resources:
            # 6Gi holds the 2 GB cache and a title of 4 GB while it is published, and two servers fit on a default
            # EKS node of 20 GiB. On larger disks, raise HEADWATER_S3_CACHE_SIZE and request that plus the largest
            # title. The storage has no limit, so a larger title works if the node has room.
            requests: {cpu: "1", memory: 2Gi, ephemeral-storage: 6Gi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
            - {name: data, mountPath: /data}
      volumes:
        - {name: tmp, emptyDir: {}}
        # Holds the cache of the bucket, and a title while it is being published.
        - {name: data, emptyDir: {}}
---
apiVersion: v1
kind: Service
metadata:
  name: headwater-server
spec:
  selector: {app.kubernetes.io/name: headwater-server}
  ports:
    - {name: http, port: 8080, targetPort: http}
