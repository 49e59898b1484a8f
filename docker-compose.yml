# Runs Headwater and its dashboards on one machine. docs/deployment.md shows how to create .env and start it.
#
# Besides the three passwords, .env may set:
#   ORIGIN_PORT, GRAFANA_PORT                  the published ports
#   HEADWATER_PUBLIC_URL                       the URL at which viewers reach the origin
#   CDN_NETWORKS                               the comma-separated networks of a CDN in front, to trust as proxies
#   FLEET_TITLE, FLEET_VIEWERS, FLEET_REQUIRE  the load test's --title, --viewers and --require
#
# The stack uses the networks 172.29.80.0/24 and fd6b:19c4:e280::/64. To see the addresses of IPv6 viewers it needs the
# second one and Docker's ip6tables setting, which is on by default from Engine 27.
# - If a running stack's network has no IPv6, run `docker compose down` once to recreate it. The volumes are kept.
# - On a machine without IPv6, remove enable_ipv6, the second subnet and every ipv6_address from this file, and delete
#   deploy/nginx/headwater-listen-ipv6.conf.
# - Docker's proxy hides the address of a viewer on the same machine, and Docker Desktop hides every viewer's address.
#   Other peers cannot connect to such agents. Browser tabs are not affected.

x-headwater: &headwater
  image: headwater:0.1.0
  read_only: true
  tmpfs: ["/tmp:exec"]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-service: &service
  <<: *headwater
  restart: unless-stopped
  depends_on:
    postgres: {condition: service_healthy}
  healthcheck:
    test: [CMD, curl, -fsS, "http://127.0.0.1:9090/health/readiness"]
    interval: 5s
    timeout: 3s
    start_period: 90s

x-settings: &settings
  HEADWATER_MANAGEMENT_PORT: "9090"
  HEADWATER_JDBC_URL: jdbc:postgresql://postgres:5432/headwater
  HEADWATER_JDBC_USER: headwater
  HEADWATER_JDBC_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
  HEADWATER_TRUSTED_PROXY: "172.29.80.10,fd6b:19c4:e280::10,${CDN_NETWORKS:-}"
  HEADWATER_UNLIMITED: "172.29.80.20,fd6b:19c4:e280::20"
  HEADWATER_LOG_FORMAT: json

services:
  # Gives the server and the tracker one address, both inside this network and outside it.
  proxy:
    image: nginx:1.28
    restart: unless-stopped
    ports: ["${ORIGIN_PORT:-8080}:8080"]
    volumes: ["./deploy/nginx:/etc/nginx:ro"]
    ulimits:
      nofile: 65536
    networks:
      default: {ipv4_address: 172.29.80.10, ipv6_address: "fd6b:19c4:e280::10"}
    depends_on:
      server: {condition: service_healthy}
      tracker: {condition: service_healthy}

  server:
    <<: *service
    pull_policy: build
    build: {context: ., dockerfile: deploy/Dockerfile}
    command: [server, --port, "8080", --tracker-url, "http://tracker:6969/announce", --public-tracker-url, /announce]
    environment:
      <<: *settings
      HEADWATER_ADMIN_TOKEN: ${HEADWATER_ADMIN_TOKEN:?set HEADWATER_ADMIN_TOKEN in .env}
      HEADWATER_PUBLIC_URL: ${HEADWATER_PUBLIC_URL:-}
    volumes: ["media:/data"]
    # nginx resolves a name only once, so the server and the tracker need addresses that survive being recreated.
    networks:
      default: {ipv4_address: 172.29.80.11, ipv6_address: "fd6b:19c4:e280::11"}

  tracker:
    <<: *service
    pull_policy: never
    command: [tracker, --port, "6969"]
    environment:
      <<: *settings
      HEADWATER_STUN_PORT: ${ORIGIN_PORT:-8080}
    ports: ["${ORIGIN_PORT:-8080}:6969/udp"]
    networks:
      default: {ipv4_address: 172.29.80.12, ipv6_address: "fd6b:19c4:e280::12"}

  postgres:
    image: postgres:18
    restart: unless-stopped
    environment:
      POSTGRES_USER: headwater
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes: ["postgres:/var/lib/postgresql"]
    healthcheck:
      # Check over TCP, because the temporary server that initialises the database listens only on a Unix socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, headwater]
      interval: 2s
      retries: 30

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    command: [--config.file=/etc/headwater/compose.yml, --storage.tsdb.path=/prometheus]
    volumes: ["./deploy/prometheus:/etc/headwater:ro", "prometheus:/prometheus"]

  grafana:
    image: grafana/grafana:12.1.0
    restart: unless-stopped
    ports: ["127.0.0.1:${GRAFANA_PORT:-3000}:3000"]
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?set GRAFANA_PASSWORD in .env}
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
      GF_ANALYTICS_CHECK_FOR_PLUGIN_UPDATES: "false"
      GF_NEWS_NEWS_FEED_ENABLED: "false"
      GF_PLUGINS_PREINSTALL_DISABLED: "true"
      GF_PLUGINS_PUBLIC_KEY_RETRIEVAL_DISABLED: "true"
      GF_SECURITY_DISABLE_GRAVATAR: "true"
      PROMETHEUS_URL: http://prometheus:9090
      HEADWATER_DASHBOARDS: /etc/headwater/dashboards
    volumes:
      - ./deploy/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./deploy/grafana/dashboards:/etc/headwater/dashboards:ro
      - grafana:/var/lib/grafana

  fleet:
    <<: *headwater
    pull_policy: never
    profiles: [fleet]
    command: [loadtest, --server, "http://proxy:8080", --listen, "0.0.0.0:9464"]
    environment:
      HEADWATER_TITLE: ${FLEET_TITLE:-film}
      HEADWATER_VIEWERS: ${FLEET_VIEWERS:-50}
      HEADWATER_REQUIRE: ${FLEET_REQUIRE:-}
    ulimits:
      nofile: 65536
    networks:
      default: {ipv4_address: 172.29.80.20, ipv6_address: "fd6b:19c4:e280::20"}
    depends_on: [proxy]

networks:
  default:
    # Without IPv6 here, Docker's proxy would relay IPv6 viewers and hide their addresses.
    enable_ipv6: true
    ipam:
      config:
        - {subnet: 172.29.80.0/24, ip_range: 172.29.80.128/25}
        - {subnet: "fd6b:19c4:e280::/64"}

volumes:
  media:
  postgres:
  prometheus:
  grafana:
