apiVersion: apps/v1
kind: Deployment
metadata:
  name: headwater-tracker
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: headwater-tracker}
  strategy:
    rollingUpdate: {maxSurge: 1, maxUnavailable: 0}
  template:
    metadata:
      labels: {app.kubernetes.io/name: headwater-tracker, app.kubernetes.io/part-of: headwater}
    spec:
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
            matchLabels: {app.kubernetes.io/name: headwater-tracker}
      containers:
        - name: tracker
          image: headwater
          args: [tracker, --port=6969]
          envFrom:
            - configMapRef: {name: headwater}
          env:
            - name: HEADWATER_JDBC_PASSWORD
              valueFrom:
                secretKeyRef: {name: headwater, key: HEADWATER_JDBC_PASSWORD}
            - name: HEADWATER_REDIS_PASSWORD
              valueFrom:
                secretKeyRef: {name: headwater, key: HEADWATER_REDIS_PASSWORD, optional: true}
          ports:
            - {name: http, containerPort: 6969}
            - {name: udp, containerPort: 6969, protocol: UDP}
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
            requests: {cpu: "1", memory: 2Gi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: tmp, emptyDir: {}}
---
apiVersion: v1
kind: Service
metadata:
  name: headwater-tracker
spec:
  selector: {app.kubernetes.io/name: headwater-tracker}
  ports:
    - {name: http, port: 6969, targetPort: http}
---
apiVersion: v1
kind: Service
metadata:
  name: headwater-tracker-udp
spec:
  type: LoadBalancer
  # A peer is listed at the address that its announce comes from, so no node may put its own in that place.
  externalTrafficPolicy: Local
  selector: {app.kubernetes.io/name: headwater-tracker}
  ports:
    - {name: udp, port: 6969, targetPort: udp, protocol: UDP}
