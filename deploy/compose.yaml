# A server, a worker and PostgreSQL. Start it with:
#   POSTGRES_PASSWORD=... docker compose --file deploy/compose.yaml up --build
name: predictionweb

x-predictionweb: &predictionweb
  build: ..
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  depends_on:
    database:
      condition: service_healthy

x-database: &database
  PREDICTIONWEB_Postgres: Host=database;Database=predictionweb;Username=predictionweb;Password=${POSTGRES_PASSWORD:?Choose a password of letters and digits}

services:
  web:
    <<: *predictionweb
    environment:
      <<: *database
      PREDICTIONWEB_RunJobs: "false"
      # A proxy on the host arrives from the gateway of the network below.
      PREDICTIONWEB_TrustedProxies: 172.30.80.1
    # Loopback only, because whoever reaches this port is trusted as a proxy. Put a proxy with TLS in front.
    ports: ["127.0.0.1:8080:8080"]

  worker:
    <<: *predictionweb
    command: [worker]
    environment: *database
    # A worker opens no port.
    healthcheck:
      disable: true

  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_DB: predictionweb
      POSTGRES_USER: predictionweb
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Choose a password of letters and digits}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=predictionweb]
      interval: 5s
      retries: 20

# If your hospital uses this subnet, choose another, and change PREDICTIONWEB_TrustedProxies with it.
networks:
  default:
    ipam:
      config:
        - subnet: 172.30.80.0/24
          gateway: 172.30.80.1

volumes:
  database:
