# Needs two secrets, in the environment or in a file .env beside this one. See docs/operations.md.
#   docker compose up --detach --scale worker=4
services:
  database:
    image: postgres:18
    command: ['postgres', '-c', 'max_connections=300']
    # Parallel queries need more shared memory than a container's 64 MB.
    shm_size: 512m
    volumes:
      - database:/var/lib/postgresql
    environment:
      POSTGRES_USER: supplychain
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD, for example to the output of openssl rand -hex 24}
    restart: unless-stopped
    healthcheck:
      test: ['CMD', 'pg_isready', '--host', '127.0.0.1', '--username', 'supplychain']
      interval: 5s
      retries: 20

  service:
    build:
      context: .
      dockerfile: deploy/Dockerfile
    depends_on:
      database:
        condition: service_healthy
    environment:
      SUPPLYCHAIN_DATABASE: Host=database;Database=supplychain;Username=supplychain;Password=${POSTGRES_PASSWORD}
      SUPPLYCHAIN_ADMINTOKEN: ${SUPPLYCHAIN_ADMINTOKEN:?Set SUPPLYCHAIN_ADMINTOKEN, the token of the first admin}
      # A proxy on the host reaches the container from another address than loopback. Only the host reaches the port below.
      ASPNETCORE_FORWARDEDHEADERS_ENABLED: 'true'
    ports:
      - '127.0.0.1:5080:8080'
    command: ['serve', '--workers', '0']
    restart: unless-stopped
    healthcheck:
      test: ['CMD', 'supplychain', 'health']
      interval: 15s
      timeout: 12s
      start_period: 60s
    stop_grace_period: 40s

  worker:
    build:
      context: .
      dockerfile: deploy/Dockerfile
    depends_on:
      database:
        condition: service_healthy
    environment:
      SUPPLYCHAIN_DATABASE: Host=database;Database=supplychain;Username=supplychain;Password=${POSTGRES_PASSWORD}
    command: ['worker', '--workers', '2']
    restart: unless-stopped
    healthcheck:
      test: ['CMD', 'supplychain', 'health']
      interval: 15s
      timeout: 12s
      start_period: 60s
    # A worker plans by the memory that it can see, so containers that share a machine each need a limit.
    mem_limit: 4g
    stop_grace_period: 40s

volumes:
  database:
