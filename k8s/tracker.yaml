apiVersion: apps/v1
kind: Deployment
metadata:
  name: headwater-tracker
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: headwater-tracker}
  # As long as a pod may take to stop, so that a roll-out has one stopping pod at a time. See scaling.yaml.
  minReadySeconds: 35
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
            - {name: HEADWATER_JDBC_POOL_SIZE, value: "2"}
            - name: HEADWATER_JDBC_PASSWORD
              valueFrom:
                secretKeyRef: {name: headwater, key: HEADWATER_JDBC_PASSWORD}
            - name: HEADWATER_REDIS_PASSWORD
              valueFrom:
                secretKeyRef: {name: headwater, key: HEADWATER_REDIS_PASSWORD, optional: true}
            - name: HEADWATER_REDIS_SENTINEL_PASSWORD
              valueFrom:
                secretKeyRef: {name: headwater, key: HEADWATER_REDIS_SENTINEL_PASSWORD, optional: true}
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
    # Some gateways pass WebSockets only to a port that names the protocol.
    - {name: http, port: 6969, targetPort: http, appProtocol: kubernetes.io/ws}
---
apiVersion: v1
kind: Service
metadata:
  name: headwater-tracker-udp
  # On EKS, a Network Load Balancer is internal unless it is asked to be public. With nodes as its targets, it checks
  # their health at kube-proxy, which needs no opening in the network policies. Other clouds ignore both lines.
  annotations:
    service.beta.kubernetes.io/aws-load-balancer-scheme: internet-facing
    service.beta.kubernetes.io/aws-load-balancer-nlb-target-type: instance
spec:
  type: LoadBalancer
  # A peer is listed at the address that its announce comes from, so no node may put its own in that place.
  externalTrafficPolicy: Local
  selector: {app.kubernetes.io/name: headwater-tracker}
  ports:
    - {name: udp, port: 6969, targetPort: udp, protocol: UDP}
