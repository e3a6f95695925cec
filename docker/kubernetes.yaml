# Set the image and the two addresses, then:
#   kubectl create secret generic soar --from-literal=read-token=... --from-literal=write-token=...
#   kubectl apply -f docker/kubernetes.yaml
apiVersion: v1
kind: Service
metadata:
  name: soar
spec:
  selector: {app: soar}
  ports:
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: v1
kind: Service
metadata:
  name: soar-pods
spec:
  clusterIP: None
  selector: {app: soar}
  ports:
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: soar
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: soar}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: soar
spec:
  serviceName: soar-pods
  replicas: 3
  podManagementPolicy: Parallel
  selector:
    matchLabels: {app: soar}
  template:
    metadata:
      labels: {app: soar}
    spec:
      enableServiceLinks: false
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 45
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: soar
          image: soar:0.1.0
          ports:
            - {name: http, containerPort: 8080}
          env:
            - {name: KAFKA_BOOTSTRAP_SERVERS, value: "kafka:9092"}
            - {name: KAFKA_SCHEMA_REGISTRY_URL, value: "http://registry:8081"}
            - {name: KAFKA_NUM_STANDBY_REPLICAS, value: "1"}
            - {name: SOAR_HTTP_READ_TOKEN_FILE, value: /run/secrets/soar/read-token}
            - {name: SOAR_HTTP_WRITE_TOKEN_FILE, value: /run/secrets/soar/write-token}
          startupProbe:
            httpGet: {path: /health/live, port: http}
            periodSeconds: 5
            failureThreshold: 24
          livenessProbe:
            httpGet: {path: /health/live, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /health/ready, port: http}
            timeoutSeconds: 5
          resources:
            requests: {cpu: "1", memory: 2Gi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: state, mountPath: /var/lib/soar}
            - {name: secrets, mountPath: /run/secrets/soar, readOnly: true}
            # RocksDB unpacks its native library here.
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: secrets
          secret: {secretName: soar}
        - name: tmp
          emptyDir: {}
  volumeClaimTemplates:
    - metadata: {name: state}
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 10Gi}
