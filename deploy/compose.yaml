# Apache Kafka and Mosquitto for a Myoclock cluster on one machine. See docs/cluster.md.
name: myoclock

services:
  kafka:
    image: apache/kafka:3.9.1
    restart: unless-stopped
    ports:
      - 127.0.0.1:9092:9092
    volumes:
      - kafka:/var/lib/kafka/data
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      # A lone broker has no replica to rely on, so it must flush before it acknowledges.
      KAFKA_LOG_FLUSH_INTERVAL_MESSAGES: 1

  mosquitto:
    image: eclipse-mosquitto:2
    restart: unless-stopped
    ports:
      # Set MQTT_ADDRESS=0.0.0.0 to let probes on other machines in.
      - ${MQTT_ADDRESS:-127.0.0.1}:8883:8883
    volumes:
      # cert.pem, key.pem and passwords go in deploy/secrets, readable by user 1883.
      - ./secrets:/mosquitto/config
      - ./mosquitto.conf:/mosquitto/config/mosquitto.conf:ro
      - ./mosquitto.acl:/mosquitto/config/mosquitto.acl:ro

volumes:
  kafka:
