# The API and the dashboard. Needs a PostgreSQL and the secret "supplychain": see docs/operations.md.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: supplychain-service
spec:
  replicas: 1
  # Two releases must not run on one database, as they would in a rolling update.
  strategy: { type: Recreate }
  selector:
    matchLabels: { app: supplychain, role: service }
  template:
    metadata:
      labels: { app: supplychain, role: service }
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
        - name: service
          image: supplychain:1.2.0
          args: [serve, --workers, '0']
          env:
            - name: SUPPLYCHAIN_DATABASE
              valueFrom:
                secretKeyRef: { name: supplychain, key: database }
            - name: SUPPLYCHAIN_ADMINTOKEN
              valueFrom:
                secretKeyRef: { name: supplychain, key: admin-token }
            # The ingress ends TLS and says so in X-Forwarded-Proto.
            - { name: ASPNETCORE_FORWARDEDHEADERS_ENABLED, value: 'true' }
          ports:
            - { name: http, containerPort: 8080 }
          startupProbe:
            httpGet: { path: /health/live, port: http }
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: { path: /health/live, port: http }
            timeoutSeconds: 10
          # Not /health/ready: while the database is full or read-only, the pages still read it, and say what is wrong.
          readinessProbe:
            httpGet: { path: /health/live, port: http }
            timeoutSeconds: 10
          resources:
            requests: { cpu: 500m, memory: 2Gi }
            limits: { memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: tmp, emptyDir: {} }
---
apiVersion: v1
kind: Service
metadata:
  name: supplychain
spec:
  selector: { app: supplychain, role: service }
  ports:
    - { name: http, port: 80, targetPort: http }
