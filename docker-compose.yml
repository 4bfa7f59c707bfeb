# One node of each server, with ports on loopback only: for trying navstrike, not for production.
# NAVSTRIKE_TOKEN is the password of the pages at http://127.0.0.1:9464.
services:
  kafka:
    image: apache/kafka:4.0.0
    restart: unless-stopped
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_LISTENERS: INNER://:9092,CONTROLLER://:9093,HOST://:19092
      KAFKA_ADVERTISED_LISTENERS: INNER://kafka:9092,HOST://127.0.0.1:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INNER:PLAINTEXT,CONTROLLER:PLAINTEXT,HOST:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INNER
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: 'false'
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
    ports: ['127.0.0.1:19092:19092']
    volumes: ['kafka:/var/lib/kafka/data']
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, 'kafka:9092']
      interval: 10s
      timeout: 15s
      retries: 12

  registry:
    image: confluentinc/cp-schema-registry:7.9.0
    restart: unless-stopped
    environment:
      SCHEMA_REGISTRY_HOST_NAME: registry
      SCHEMA_REGISTRY_LISTENERS: http://0.0.0.0:8081
      SCHEMA_REGISTRY_KAFKASTORE_BOOTSTRAP_SERVERS: PLAINTEXT://kafka:9092
    ports: ['127.0.0.1:18081:8081']
    depends_on:
      kafka: { condition: service_healthy }
    healthcheck:
      test: [CMD, curl, --fail, --silent, 'http://127.0.0.1:8081/subjects']
      interval: 5s
      timeout: 5s
      retries: 24

  redis:
    image: redis:7.4.2
    restart: unless-stopped
    command: [redis-server, --appendonly, 'yes', --maxmemory-policy, noeviction]
    ports: ['127.0.0.1:16379:6379']
    volumes: ['redis:/data']
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
      timeout: 5s
      retries: 12

  setup:
    build: .
    command: [setup]
    environment: &servers
      NAVSTRIKE_BROKERS: kafka:9092
      NAVSTRIKE_REGISTRY_URL: http://registry:8081
      NAVSTRIKE_REDIS_URL: redis://redis:6379
    healthcheck: { disable: true }
    depends_on:
      registry: { condition: service_healthy }

  navstrike:
    build: .
    environment:
      <<: *servers
      NAVSTRIKE_HOST: 0.0.0.0
      NAVSTRIKE_TOKEN: ${NAVSTRIKE_TOKEN:-local-only}
    ports: ['127.0.0.1:9464:9464']
    init: true
    restart: unless-stopped
    stop_grace_period: 20s
    depends_on:
      setup: { condition: service_completed_successfully }
      redis: { condition: service_healthy }

volumes:
  kafka:
  redis:
