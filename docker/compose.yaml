# A trial on one machine:
#   SOAR_READ_TOKEN=... SOAR_WRITE_TOKEN=... docker compose -f docker/compose.yaml up --build
# The dashboard is then at http://localhost:8080 and http://localhost:8090.
name: soar

services:
  kafka:
    image: apache/kafka:4.1.0
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
    healthcheck:
      test: ["CMD", "/opt/kafka/bin/kafka-topics.sh", "--bootstrap-server", "kafka:9092", "--list"]
      interval: 5s
      timeout: 15s
      retries: 20

  registry:
    image: confluentinc/cp-schema-registry:8.0.0
    depends_on:
      kafka: {condition: service_healthy}
    environment:
      SCHEMA_REGISTRY_HOST_NAME: registry
      SCHEMA_REGISTRY_LISTENERS: http://0.0.0.0:8081
      SCHEMA_REGISTRY_KAFKASTORE_BOOTSTRAP_SERVERS: kafka:9092

  soar-1: &soar
    build: {context: .., dockerfile: docker/Dockerfile, target: service}
    depends_on:
      kafka: {condition: service_healthy}
    restart: on-failure
    stop_grace_period: 45s
    mem_limit: 1536m
    ports: ["127.0.0.1:8080:8080"]
    environment:
      KAFKA_BOOTSTRAP_SERVERS: kafka:9092
      KAFKA_SCHEMA_REGISTRY_URL: http://registry:8081
      KAFKA_NUM_STANDBY_REPLICAS: "1"
      SOAR_HTTP_READ_TOKEN: ${SOAR_READ_TOKEN:?choose a token that may read}
      SOAR_HTTP_WRITE_TOKEN: ${SOAR_WRITE_TOKEN:?choose another token that may write}

  soar-2:
    <<: *soar
    ports: ["127.0.0.1:8090:8080"]

  sensors:
    build: {context: .., dockerfile: docker/Dockerfile, target: sensors}
    depends_on: [soar-1, registry]
    restart: on-failure
    command: ["kafka:9092", "http://registry:8081"]
