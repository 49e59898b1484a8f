apiVersion: apps/v1
kind: Deployment
metadata:
  name: headwater-tracker
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: headwater-tracker}
  # This equals the time that a pod may take to stop, so only one pod is stopping at a time during a roll-out. The
  # database connection budget in scaling.yaml depends on that.
  minReadySeconds: 35
  strategy:
    rollingUpdate: {maxSurge: 1, maxUnavailable: 0}
  template:
    metadata:
      labels: {app.kubernetes.io/name: headwater-tracker, app.kubernetes.io/part-of: headwater}
    spec:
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
  # Point the host name in HEADWATER_UDP_TRACKER_URL and HEADWATER_ICE_SERVER at this load balancer.
  #
  # On EKS this needs Auto Mode, or the AWS Load Balancer Controller 2.5 or later with public subnets that it can
  # discover. Otherwise EKS tries a Classic Load Balancer, which does not support UDP. The first annotation makes the
  # load balancer public. If an internal one already exists, the controller replaces it and the address changes. The
  # second makes it check the nodes' health at kube-proxy, which needs no rule in the network policies. Other clouds
  # ignore both annotations.
  annotations:
    service.beta.kubernetes.io/aws-load-balancer-scheme: internet-facing
    service.beta.kubernetes.io/aws-load-balancer-nlb-target-type: instance
spec:
  type: LoadBalancer
  # Peers are advertised at the source address of their announces, so nodes must not rewrite it.
  externalTrafficPolicy: Local
  selector: {app.kubernetes.io/name: headwater-tracker}
  ports:
    - {name: udp, port: 6969, targetPort: udp, protocol: UDP}
