# Temporal on Postgres, its Web UI, and workers that share a folder of studies.
#   STUDIES=/path/to/studies POSTGRES_PASSWORD=… docker compose -f deploy/compose.yaml up --build
# Nothing here asks who you are, so every port is published on loopback only.
name: reservoir-dsi

x-worker: &worker
  build: { context: .., dockerfile: deploy/Dockerfile }
  restart: unless-stopped
  # The owner of the studies' folder.
  user: ${STUDIES_OWNER:-1000:1000}
  volumes:
    - ${STUDIES:?the absolute path of the folder with the studies}:/studies
  environment:
    TEMPORAL_ADDRESS: temporal:7233
  stop_grace_period: 30s
  depends_on:
    namespace: { condition: service_completed_successfully }

services:
  postgres:
    image: postgres:16
    restart: unless-stopped
    environment:
      POSTGRES_USER: temporal
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?a password for Temporal's database}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=temporal]
      interval: 3s
      retries: 40

  schema:
    image: temporalio/admin-tools:1.31.2
    environment:
      SQL_PASSWORD: ${POSTGRES_PASSWORD}
    entrypoint: [/bin/sh, -ec]
    command:
      - |
        prepare() {
          tool="temporal-sql-tool --plugin postgres12 --ep postgres -p 5432 -u temporal --db $$1"
          $$tool create
          $$tool setup-schema -v 0.0
          $$tool update-schema -d /etc/temporal/schema/postgresql/v12/$$2/versioned
        }
        prepare temporal temporal
        prepare temporal_visibility visibility
    depends_on:
      postgres: { condition: service_healthy }

  temporal:
    image: temporalio/server:1.31.2
    restart: unless-stopped
    environment:
      DB: postgres12
      DB_PORT: '5432'
      POSTGRES_SEEDS: postgres
      POSTGRES_USER: temporal
      POSTGRES_PWD: ${POSTGRES_PASSWORD}
      BIND_ON_IP: 0.0.0.0
      DYNAMIC_CONFIG_FILE_PATH: /etc/temporal/dynamic.yaml
    configs:
      - { source: dynamic, target: /etc/temporal/dynamic.yaml }
    ports: ['127.0.0.1:7233:7233']
    healthcheck:
      test: [CMD, nc, -z, 127.0.0.1, '7233']
      interval: 3s
      retries: 40
    depends_on:
      schema: { condition: service_completed_successfully }

  namespace:
    image: temporalio/admin-tools:1.31.2
    restart: on-failure:10
    environment:
      TEMPORAL_ADDRESS: temporal:7233
    entrypoint: [/bin/sh, -ec]
    command:
      - >-
        temporal operator namespace describe --namespace default ||
        temporal operator namespace create --namespace default --retention 30d
    depends_on:
      temporal: { condition: service_healthy }

  ui:
    image: temporalio/ui:2.52.0
    restart: unless-stopped
    environment:
      TEMPORAL_ADDRESS: temporal:7233
    ports: ['127.0.0.1:8233:8080']
    depends_on:
      temporal: { condition: service_healthy }

  # Runs the workflows, inversions and reports, and serves the reports.
  worker:
    <<: *worker
    command: [--simulation-queue=dsi-simulation, --report-port=8234, '--report-url=http://localhost:8234/']
    ports: ['127.0.0.1:8234:8234']

  simulation:
    <<: *worker
    command: [--task-queue=dsi-simulation]
    deploy: { replicas: 2 }

configs:
  # The server wants this file, even with nothing to change.
  dynamic: { content: '{}' }

volumes:
  postgres:
