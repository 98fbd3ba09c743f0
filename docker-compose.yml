# The distributed profile on one machine. Run infra/make-env.sh first; see docs/distributed.md.
name: notchwatch

x-notchwatch: &notchwatch
  image: notchwatch:local
  pull_policy: never
  init: true
  # Any other setting can be added to .env.
  env_file: [{ path: .env, required: false }]
  environment:
    DATABASE_URL: postgresql://notchwatch:${POSTGRES_PASSWORD:?run infra/make-env.sh}@postgres:5432/notchwatch
    REDIS_URL: redis://:${REDIS_PASSWORD:?run infra/make-env.sh}@redis:6379
    KAFKA_BROKERS: kafka:9092
    KAFKA_SASL_MECHANISM: plain
    KAFKA_SASL_USERNAME: notchwatch
    KAFKA_SASL_PASSWORD: ${KAFKA_PASSWORD:?run infra/make-env.sh}
    NOTCHWATCH_TOKEN: ${NOTCHWATCH_TOKEN:?run infra/make-env.sh}
    NOTCHWATCH_KAFKA_ROLE: ${NOTCHWATCH_KAFKA_ROLE:-ingest}
    NOTCHWATCH_PUBLIC_URL: ${NOTCHWATCH_PUBLIC_URL:-http://127.0.0.1:7410}
    NOTCHWATCH_EDGAR_URL: ${NOTCHWATCH_EDGAR_URL:-}
    NOTCHWATCH_TRUSTED_PROXIES: ${NOTCHWATCH_TRUSTED_PROXIES:-}
    NOTCHWATCH_OIDC_ISSUER: ${NOTCHWATCH_OIDC_ISSUER:-}
    NOTCHWATCH_OIDC_CLIENT_ID: ${NOTCHWATCH_OIDC_CLIENT_ID:-}
    NOTCHWATCH_OIDC_CLIENT_SECRET: ${NOTCHWATCH_OIDC_CLIENT_SECRET:-}
    NOTCHWATCH_OIDC_CLIENT_AUTH: ${NOTCHWATCH_OIDC_CLIENT_AUTH:-}
    NOTCHWATCH_OIDC_SCOPES: ${NOTCHWATCH_OIDC_SCOPES:-}
    NOTCHWATCH_OIDC_NAME_CLAIM: ${NOTCHWATCH_OIDC_NAME_CLAIM:-}
    NOTCHWATCH_OIDC_GROUPS_CLAIM: ${NOTCHWATCH_OIDC_GROUPS_CLAIM:-}
    NOTCHWATCH_OIDC_VIEWER_GROUPS: ${NOTCHWATCH_OIDC_VIEWER_GROUPS:-}
    NOTCHWATCH_OIDC_ANALYST_GROUPS: ${NOTCHWATCH_OIDC_ANALYST_GROUPS:-}
    NOTCHWATCH_OIDC_ADMIN_GROUPS: ${NOTCHWATCH_OIDC_ADMIN_GROUPS:-}
    HTTPS_PROXY: ${HTTPS_PROXY:-}
    HTTP_PROXY: ${HTTP_PROXY:-}
    NO_PROXY: ${NO_PROXY:-}
    SMTP_URL: ${SMTP_URL:-}
    SMTP_FROM: ${SMTP_FROM:-}
    NOTCHWATCH_HEARTBEAT_URL: ${NOTCHWATCH_HEARTBEAT_URL:-}
    TZ: ${TZ:-UTC}

x-service: &service
  <<: *notchwatch
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }
    kafka: { condition: service_healthy }
  healthcheck:
    test: [CMD, node, -e, "fetch('http://127.0.0.1:7411/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
    interval: 15s
    timeout: 10s
    start_period: 60s

services:
  # It builds the image that the others use, and runs one-off commands: docker compose run --rm migrate alerts
  migrate:
    <<: *notchwatch
    build: { context: ., dockerfile: infra/Dockerfile }
    command: [migrate]
    depends_on:
      postgres: { condition: service_healthy }

  ingestion:
    <<: *service
    command: [serve, ingestion, --host, 0.0.0.0]
    deploy: { replicas: 2 }

  rescoring:
    <<: *service
    command: [serve, rescoring, --host, 0.0.0.0]
    deploy: { replicas: 2 }

  alerts:
    <<: *service
    command: [serve, alerts, --host, 0.0.0.0]
    deploy: { replicas: 2 }

  api:
    <<: *service
    command: [serve, api, --host, 0.0.0.0]
    ports: ['127.0.0.1:7410:7410']

  postgres:
    image: postgres:18
    restart: unless-stopped
    # Enough for every pool of every service to be full at once. docs/distributed.md has the sum.
    command: [postgres, -c, max_connections=500, -c, jit=off, -c, random_page_cost=1.1]
    shm_size: 256mb
    environment:
      POSTGRES_USER: notchwatch
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?run infra/make-env.sh}
      POSTGRES_INITDB_ARGS: --encoding=UTF8 --locale=C --locale-provider=builtin --builtin-locale=C.UTF-8
    volumes: [postgres:/var/lib/postgresql]
    healthcheck:
      # Over TCP, which the server that sets up a new volume does not listen on.
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, notchwatch]
      interval: 5s
      retries: 20

  redis:
    image: redis:7-alpine
    restart: unless-stopped
    command:
      - redis-server
      - --maxmemory-policy
      - noeviction
      - --appendonly
      - 'yes'
      - --requirepass
      - ${REDIS_PASSWORD:?run infra/make-env.sh}
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?run infra/make-env.sh}
    volumes: [redis:/data]
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      retries: 20

  kafka:
    image: apache/kafka:4.4.0
    restart: unless-stopped
    stop_grace_period: 30s
    entrypoint: [sh, /kafka.sh]
    environment:
      KAFKA_PASSWORD: ${KAFKA_PASSWORD:?run infra/make-env.sh}
    ports: ['127.0.0.1:9094:9094']
    volumes: [./infra/kafka.sh:/kafka.sh:ro, kafka:/var/lib/kafka/data]
    healthcheck:
      test: [CMD, bash, -c, 'exec 3<>/dev/tcp/127.0.0.1/9092']
      interval: 5s
      retries: 40

volumes:
  postgres:
  redis:
  kafka:
