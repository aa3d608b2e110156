# Three nodes and two brokers. Push the image to a registry and put its name in both places below.
# Nobody is authenticated: see docs/security.md before exposing the brokers.
apiVersion: v1
kind: Service
metadata:
  name: superstep-nodes
spec:
  clusterIP: None
  # Nodes must find each other in order to become ready.
  publishNotReadyAddresses: true
  selector: {app: superstep, role: node}
  ports:
    - {name: grpc, port: 7420}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: node
spec:
  serviceName: superstep-nodes
  replicas: 3
  # A cluster is founded once all of its first nodes are up.
  podManagementPolicy: Parallel
  selector:
    matchLabels: {app: superstep, role: node}
  template:
    metadata:
      labels: {app: superstep, role: node}
    spec:
      # Service links would add SUPERSTEP_* variables, which are read as options.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 60
      securityContext: {runAsNonRoot: true, fsGroup: 10001}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app: superstep, role: node}
      containers:
        - name: node
          image: superstep:latest
          imagePullPolicy: IfNotPresent
          args:
            - node
            - --id=$(POD)
            - --advertise=$(POD).superstep-nodes
            - --peers=node-0.superstep-nodes:7420,node-1.superstep-nodes:7420,node-2.superstep-nodes:7420
            - --dir=/data/node
            - --insecure
          env:
            - name: POD
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
          resources:
            requests: {cpu: "1", memory: 4Gi}
            limits: {memory: 4Gi}
          startupProbe:
            httpGet: {path: /healthz, port: 7421}
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: 7421}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: 7421}
            periodSeconds: 5
          volumeMounts:
            - {name: data, mountPath: /data}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: superstep-nodes
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: superstep, role: node}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: broker
spec:
  replicas: 2
  selector:
    matchLabels: {app: superstep, role: broker}
  template:
    metadata:
      labels: {app: superstep, role: broker}
    spec:
      enableServiceLinks: false
      securityContext: {runAsNonRoot: true}
      containers:
        - name: broker
          image: superstep:latest
          imagePullPolicy: IfNotPresent
          args:
            - broker
            - --nodes=node-0.superstep-nodes:7420,node-1.superstep-nodes:7420,node-2.superstep-nodes:7420
            - --insecure
          resources:
            requests: {cpu: 500m, memory: 2Gi}
            limits: {memory: 2Gi}
          # The Service goes on sending requests for a moment after a pod is told to stop.
          lifecycle:
            preStop:
              exec:
                command: [sleep, "5"]
          readinessProbe:
            httpGet: {path: /readyz, port: 7421}
            periodSeconds: 5
---
apiVersion: v1
kind: Service
metadata:
  name: superstep
spec:
  selector: {app: superstep, role: broker}
  ports:
    - {name: grpc, port: 7420}
    - {name: http, port: 7421}
