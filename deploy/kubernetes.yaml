# Two servers and two workers on an existing PostgreSQL database, for Kubernetes 1.30 or later with the Gateway API.
# Set the image, the gateway class, the host and the trusted network below, then:
#   kubectl create secret generic predictionweb --from-literal=PREDICTIONWEB_Postgres='Host=...;Database=...;Username=...;Password=...'
#   kubectl apply --filename deploy/kubernetes.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: predictionweb-web
spec:
  replicas: 2
  selector:
    matchLabels: { app: predictionweb, role: web }
  template:
    metadata:
      labels: { app: predictionweb, role: web }
    spec:
      terminationGracePeriodSeconds: 45
      # Service links would arrive as PREDICTIONWEB_ settings.
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext: { runAsNonRoot: true, seccompProfile: { type: RuntimeDefault } }
      containers:
        - name: web
          image: predictionweb:1.1.0
          args: [serve]
          envFrom:
            - secretRef: { name: predictionweb }
          env:
            - { name: PREDICTIONWEB_RunJobs, value: "false" }
            # The network of the gateway's pods.
            - { name: PREDICTIONWEB_TrustedProxies, value: 10.244.0.0/16 }
          ports:
            - { name: http, containerPort: 8080 }
          startupProbe: { httpGet: { path: /livez, port: http }, periodSeconds: 2, failureThreshold: 90 }
          readinessProbe: { httpGet: { path: /healthz, port: http }, timeoutSeconds: 5 }
          livenessProbe: { httpGet: { path: /livez, port: http }, timeoutSeconds: 5, failureThreshold: 6 }
          # The gateway needs a few seconds to stop sending requests to a pod that is ending.
          lifecycle: { preStop: { sleep: { seconds: 10 } } }
          resources:
            requests: { cpu: 500m, memory: 512Mi }
            limits: { memory: 4Gi }
          securityContext: { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: { drop: [ALL] } }
          volumeMounts:
            - { name: temporary, mountPath: /tmp }
      volumes:
        - { name: temporary, emptyDir: {} }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: predictionweb-worker
spec:
  replicas: 2
  selector:
    matchLabels: { app: predictionweb, role: worker }
  template:
    metadata:
      labels: { app: predictionweb, role: worker }
    spec:
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext: { runAsNonRoot: true, seccompProfile: { type: RuntimeDefault } }
      containers:
        - name: worker
          image: predictionweb:1.1.0
          args: [worker]
          envFrom:
            - secretRef: { name: predictionweb }
          resources:
            requests: { cpu: "1", memory: 1Gi }
            limits: { memory: 4Gi }
          securityContext: { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: { drop: [ALL] } }
          volumeMounts:
            - { name: temporary, mountPath: /tmp }
      volumes:
        - { name: temporary, emptyDir: {} }
---
# An open page lives on one server, so a browser must keep to it.
# The service's affinity does that for direct callers, and the route's cookie behind the gateway.
apiVersion: v1
kind: Service
metadata:
  name: predictionweb
spec:
  selector: { app: predictionweb, role: web }
  sessionAffinity: ClientIP
  ports:
    - { name: http, port: 80, targetPort: http }
---
# The gateway must pass WebSockets and bodies as large as your cohorts, and must not buffer requests on its disk.
apiVersion: gateway.networking.k8s.io/v1
kind: Gateway
metadata:
  name: predictionweb
spec:
  gatewayClassName: example
  listeners:
    - name: https
      hostname: prognosis.example.org
      port: 443
      protocol: HTTPS
      tls:
        certificateRefs: [{ name: predictionweb-tls }]
---
apiVersion: gateway.networking.k8s.io/v1
kind: HTTPRoute
metadata:
  name: predictionweb
spec:
  parentRefs: [{ name: predictionweb }]
  hostnames: [prognosis.example.org]
  rules:
    - backendRefs: [{ name: predictionweb, port: 80 }]
      # Uploads and open pages last long, so the gateway sets no time limit.
      timeouts: { request: 0s }
      # This field needs the Gateway API's experimental channel. Without that, remove it, and set up
      # sticky sessions in your gateway's own way.
      sessionPersistence: { type: Cookie, sessionName: predictionweb-server }
