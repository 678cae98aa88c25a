# Put LABSYS_BASE_URL, LABSYS_SECRET_KEY and POSTGRES_PASSWORD in a file named .env, with any other settings from
# docs/operations.md. Then: docker compose up --detach --build

x-labsys: &labsys
  build: .
  restart: unless-stopped
  init: true
  stop_grace_period: 1m
  env_file:
    - path: .env
      required: false
  environment:
    DATABASE_URL: postgresql://labsys:${POSTGRES_PASSWORD:?set it to a long random word}@postgres:5432/labsys
    REDIS_URL: redis://redis:6379/0
    LABSYS_BASE_URL: ${LABSYS_BASE_URL:?set it to the address people will use}
    LABSYS_SECRET_KEY: ${LABSYS_SECRET_KEY:?set it to 50 random characters}
    LABSYS_LOG_FORMAT: ${LABSYS_LOG_FORMAT:-json}
    # The port is published on loopback only, so whatever reaches it is the proxy.
    LABSYS_TRUSTED_PROXY: "*"
  volumes:
    - data:/data

x-healthcheck: &healthcheck
  interval: 30s
  timeout: 20s
  retries: 3
  start_period: 2m

services:
  web:
    <<: *labsys
    command: [labsys, serve, --host, 0.0.0.0, --port, "8000", --no-beat]
    ports:
      - 127.0.0.1:8000:8000
    depends_on:
      postgres: { condition: service_healthy }
      redis: { condition: service_healthy }
    healthcheck:
      <<: *healthcheck
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz', timeout=10)"]

  worker:
    <<: *labsys
    command: [labsys, worker]
    deploy:
      replicas: 2
    depends_on:
      web: { condition: service_healthy }
    healthcheck:
      <<: *healthcheck
      test: [CMD, labsys, worker, --check]

  beat:
    <<: *labsys
    command: [labsys, beat]
    depends_on:
      web: { condition: service_healthy }
    healthcheck:
      <<: *healthcheck
      test: [CMD, labsys, beat, --check]

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_DB: labsys
      POSTGRES_USER: labsys
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it to a long random word}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      <<: *healthcheck
      interval: 5s
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, labsys]

  # Jobs are rows in PostgreSQL, so Redis needs no volume.
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, "", --appendonly, "no"]
    healthcheck:
      <<: *healthcheck
      interval: 5s
      test: [CMD, redis-cli, ping]

volumes:
  data:
  postgres:
