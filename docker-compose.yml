# docker compose up --build --scale worker=4
#
# The API is published on this machine's loopback only, and Redis not at all. To serve other machines,
# create a key first (docker compose exec api bidpack keys create), then change `ports` and remove
# --allow-unauthenticated.

x-bidpack: &bidpack
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 35s  # longer than BIDPACK_DRAIN_SECONDS
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment:
    BIDPACK_REDIS_URL: redis://redis:6379/0
  depends_on:
    redis:
      condition: service_healthy

services:
  api:
    <<: *bidpack
    command: [bidpack, api, --allow-unauthenticated]
    ports: ["127.0.0.1:8000:8000"]
    networks: [outside, store]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 10s

  worker:
    <<: *bidpack
    command: [bidpack, worker]
    networks: [store]
    deploy:
      replicas: 2

  redis:
    image: redis:7.2
    restart: unless-stopped
    # Snapshots and the slow log would keep deleted bids, and one failed snapshot would stop all writes.
    command: [redis-server, --appendonly, "yes", --appendfsync, always, --maxmemory-policy, noeviction,
              --save, "", --slowlog-log-slower-than, "-1"]
    volumes: ["store:/data"]
    networks: [store]
    healthcheck:
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 2s
      retries: 60

networks:
  outside:
  store:
    internal: true

volumes:
  store:
