# Weir on one machine. Run `tools/weir secrets --env-file .env` first: no password has a default. See docs/deployment.md.

x-service: &service
  image: weir:1.1.0
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  stop_grace_period: 30s
  env_file: ${WEIR_SETTINGS:-deploy/compose.env}
  depends_on:
    roles: {condition: service_completed_successfully}
    rabbitmq: {condition: service_healthy}
    redis: {condition: service_healthy}
  healthcheck:
    test: [CMD, dotnet, Weir.Cli.dll, probe]
    interval: 15s
    timeout: 10s
    start_period: 2m

x-settings: &settings
  Listen__Address: 0.0.0.0
  Listen__GrpcPort: "8081"
  Auth__ServiceKey: ${SERVICE_KEY:?run tools/weir secrets --env-file .env}
  ConnectionStrings__RabbitMq: amqp://weir:${RABBITMQ_PASSWORD:?}@rabbitmq:5672/weir
  ConnectionStrings__Redis: redis:6379,password=${REDIS_PASSWORD:?}
  OTEL_EXPORTER_OTLP_ENDPOINT: http://jaeger:4317

# The demo is offline, so its services reach nothing but loopback. This brings the simulator there.
x-relay: &relay
  image: alpine/socat:1.8.0.3
  profiles: [demo]
  restart: unless-stopped
  user: "65534"
  init: true
  # A service that restarts gets a new network, and leaves its relay in the old one, which has only loopback.
  # So the relay then gives the service time to start and ends. Docker starts it again in the new network.
  entrypoint:
    - sh
    - -c
    - |
      socat TCP-LISTEN:8083,bind=127.0.0.1,fork,reuseaddr TCP:simulator:8083 &
      while grep -q eth0 /proc/net/dev; do sleep 1; done
      sleep 10

services:
  firehose-ingest:
    <<: *service
    command: [Weir.FirehoseIngest.dll]
    environment:
      <<: *settings
      ConnectionStrings__Postgres: Host=postgres;Database=weir;Username=firehose_ingest;Password=${FIREHOSE_INGEST_PASSWORD:?}

  network-crawler:
    <<: *service
    command: [Weir.NetworkCrawler.dll]
    environment:
      <<: *settings
      ConnectionStrings__Postgres: Host=postgres;Database=weir;Username=network_crawler;Password=${NETWORK_CRAWLER_PASSWORD:?}

  activity-fanout:
    <<: *service
    command: [Weir.ActivityFanout.dll]
    environment:
      <<: *settings
      ConnectionStrings__Postgres: Host=postgres;Database=weir;Username=activity_fanout;Password=${ACTIVITY_FANOUT_PASSWORD:?}

  query-api:
    <<: *service
    # The one image of all the services.
    build: {context: ., dockerfile: deploy/Dockerfile}
    command: [Weir.QueryApi.dll]
    ports: ["127.0.0.1:8080:8080", "127.0.0.1:8081:8081"]
    environment:
      <<: *settings
      ConnectionStrings__Postgres: Host=postgres;Database=weir;Username=query_api;Password=${QUERY_API_PASSWORD:?}
      Listen__HttpPort: "8080"
      Auth__AdminKey: ${ADMIN_KEY:?}
      Services__FirehoseIngest: dns:///firehose-ingest:8081
      Services__NetworkCrawler: dns:///network-crawler:8081
      Services__ActivityFanout: dns:///activity-fanout:8081
      Services__DedupProxy: dns:///dedup-proxy:8081
      Services__RetentionJanitor: dns:///retention-janitor:8081

  dedup-proxy:
    <<: *service
    command: [Weir.DedupProxy.dll]
    ports: ["127.0.0.1:8082:8080"]
    environment:
      <<: *settings
      ConnectionStrings__Postgres: Host=postgres;Database=weir;Username=dedup_proxy;Password=${DEDUP_PROXY_PASSWORD:?}
      Listen__HttpPort: "8080"

  retention-janitor:
    <<: *service
    command: [Weir.RetentionJanitor.dll]
    environment:
      <<: *settings
      ConnectionStrings__Postgres: Host=postgres;Database=weir;Username=retention_janitor;Password=${RETENTION_JANITOR_PASSWORD:?}

  postgres:
    image: postgres:17.6-bookworm
    restart: unless-stopped
    command: [-c, max_connections=200, -c, shared_buffers=256MB, -c, default_toast_compression=lz4]
    shm_size: 256m
    environment:
      POSTGRES_DB: weir
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1]
      interval: 5s
      start_period: 1m

  roles:
    image: postgres:17.6-bookworm
    user: postgres
    command: [sh, /roles/roles.sh]
    volumes: ["./deploy:/roles:ro"]
    depends_on:
      postgres: {condition: service_healthy}
    environment:
      PGHOST: postgres
      PGDATABASE: weir
      PGUSER: postgres
      PGPASSWORD: ${POSTGRES_PASSWORD:?}
      FIREHOSE_INGEST_PASSWORD: ${FIREHOSE_INGEST_PASSWORD:?}
      NETWORK_CRAWLER_PASSWORD: ${NETWORK_CRAWLER_PASSWORD:?}
      ACTIVITY_FANOUT_PASSWORD: ${ACTIVITY_FANOUT_PASSWORD:?}
      QUERY_API_PASSWORD: ${QUERY_API_PASSWORD:?}
      DEDUP_PROXY_PASSWORD: ${DEDUP_PROXY_PASSWORD:?}
      RETENTION_JANITOR_PASSWORD: ${RETENTION_JANITOR_PASSWORD:?}

  rabbitmq:
    # A broker that has data cannot skip a series. See docs/operations.md before you change this.
    image: rabbitmq:${RABBITMQ_VERSION:-4.4.1}-management
    restart: unless-stopped
    # Its data is filed under the host's name.
    hostname: rabbitmq
    # A health check that ran as root could create the Erlang cookie first, and lock the broker out.
    user: rabbitmq
    environment:
      RABBITMQ_DEFAULT_VHOST: weir
      RABBITMQ_DEFAULT_USER: weir
      RABBITMQ_DEFAULT_PASS: ${RABBITMQ_PASSWORD:?}
    ports: ["127.0.0.1:15672:15672"]
    volumes: ["rabbitmq:/var/lib/rabbitmq", "./deploy/rabbitmq.conf:/etc/rabbitmq/conf.d/20-weir.conf:ro"]
    healthcheck:
      test: [CMD, rabbitmq-diagnostics, --quiet, check_port_connectivity]
      interval: 15s
      timeout: 15s
      start_period: 2m

  redis:
    image: redis:7.2.11-bookworm
    restart: unless-stopped
    command: [redis-server, --appendonly, "yes", --requirepass, "${REDIS_PASSWORD:?}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?}
    volumes: ["redis:/data"]
    healthcheck:
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 5s

  jaeger:
    image: jaegertracing/jaeger:2.10.0
    restart: unless-stopped
    command: ["--set=extensions.jaeger_storage.backends.some_storage.memory.max_traces=10000"]
    mem_limit: 1g
    environment:
      JAEGER_LISTEN_HOST: 0.0.0.0
      GOMEMLIMIT: 800MiB
    ports: ["127.0.0.1:16686:16686"]
    healthcheck:
      test: [CMD, wget, -q, --spider, "http://127.0.0.1:16686/"]
      interval: 15s

  prometheus:
    image: prom/prometheus:v3.5.0
    profiles: [monitoring]
    restart: unless-stopped
    ports: ["127.0.0.1:9090:9090"]
    volumes: ["./deploy/prometheus:/etc/prometheus:ro", "prometheus:/prometheus"]
    healthcheck:
      test: [CMD, wget, -q, --spider, "http://127.0.0.1:9090/-/ready"]
      interval: 15s

  grafana:
    image: grafana/grafana:12.1.1
    profiles: [monitoring]
    restart: unless-stopped
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?}
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
    ports: ["127.0.0.1:3000:3000"]
    volumes: ["./deploy/grafana:/etc/grafana/provisioning:ro", "grafana:/var/lib/grafana"]
    healthcheck:
      test: [CMD, wget, -q, --spider, "http://127.0.0.1:3000/api/health"]
      interval: 15s

  simulator:
    image: weir:1.1.0
    profiles: [demo]
    restart: unless-stopped
    command: [Weir.Simulator.dll, --demo, --address, 0.0.0.0, --port, "8083"]
    ports: ["127.0.0.1:8083:8083"]
    healthcheck:
      test: [CMD, dotnet, Weir.Cli.dll, probe, --port, "8083"]
      interval: 15s
      timeout: 10s

  firehose-ingest-relay: {<<: *relay, network_mode: "service:firehose-ingest"}
  network-crawler-relay: {<<: *relay, network_mode: "service:network-crawler"}
  query-api-relay: {<<: *relay, network_mode: "service:query-api"}
  dedup-proxy-relay: {<<: *relay, network_mode: "service:dedup-proxy"}

volumes:
  postgres:
  rabbitmq:
  redis:
  prometheus:
  grafana:
