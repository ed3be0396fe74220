# kubectl scale deployment supplychain-worker --replicas 16
apiVersion: apps/v1
kind: Deployment
metadata:
  name: supplychain-worker
spec:
  replicas: 2
  # Two releases must not run on one database, as they would in a rolling update.
  strategy: { type: Recreate }
  selector:
    matchLabels: { app: supplychain, role: worker }
  template:
    metadata:
      labels: { app: supplychain, role: worker }
    spec:
      automountServiceAccountToken: false
      # Otherwise Kubernetes adds SUPPLYCHAIN_* variables of its own, which the program would read as settings.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      # No probe watches an init container, so an upgrade of the tables may take as long as it needs.
      initContainers:
        - name: migrate
          image: supplychain:1.2.0
          args: [migrate]
          env:
            - name: SUPPLYCHAIN_DATABASE
              valueFrom:
                secretKeyRef: { name: supplychain, key: database }
          resources:
            requests: { cpu: 100m, memory: 512Mi }
            limits: { memory: 512Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
      containers:
        - name: worker
          image: supplychain:1.2.0
          args: [worker, --workers, '4']
          env:
            - name: SUPPLYCHAIN_DATABASE
              valueFrom:
                secretKeyRef: { name: supplychain, key: database }
          ports:
            - { name: http, containerPort: 8080 }
          startupProbe:
            httpGet: { path: /health/live, port: http }
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: { path: /health/live, port: http }
            timeoutSeconds: 10
          readinessProbe:
            httpGet: { path: /health/ready, port: http }
            timeoutSeconds: 10
          resources:
            requests: { cpu: '4', memory: 8Gi }
            limits: { memory: 8Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: tmp, emptyDir: {} }
