apiVersion: apps/v1
kind: Deployment
metadata:
  name: headwater-server
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: headwater-server}
  # As long as a pod may take to stop, so that a roll-out has one stopping pod at a time. See scaling.yaml.
  minReadySeconds: 35
  strategy:
    rollingUpdate: {maxSurge: 1, maxUnavailable: 0}
  template:
    metadata:
      labels: {app.kubernetes.io/name: headwater-server, app.kubernetes.io/part-of: headwater}
    spec:
      serviceAccountName: headwater-server
      automountServiceAccountToken: false
      # They would come as HEADWATER_* variables.
      enableServiceLinks: false
      # More than the drain time and the stop timeout together.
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
            # The storage is for the cache and a title of 4 GB. Two servers fit on a node of 20 GiB, as EKS makes by default.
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
        # The cache of the bucket, and a title while it is being published.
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
