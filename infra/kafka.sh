#!/bin/sh
# Runs one Kafka broker that is its own KRaft controller. Every client must log in, as "notchwatch".
set -eu

cat > /tmp/server.properties <<END
process.roles=broker,controller
node.id=1
log.dirs=/var/lib/kafka/data/log
controller.quorum.voters=1@127.0.0.1:9093
controller.listener.names=CONTROLLER
inter.broker.listener.name=INSIDE
listeners=CONTROLLER://127.0.0.1:9093,INSIDE://0.0.0.0:9092,OUTSIDE://0.0.0.0:9094
advertised.listeners=INSIDE://kafka:9092,OUTSIDE://127.0.0.1:9094
listener.security.protocol.map=CONTROLLER:PLAINTEXT,INSIDE:SASL_PLAINTEXT,OUTSIDE:SASL_PLAINTEXT
sasl.enabled.mechanisms=PLAIN
sasl.mechanism.inter.broker.protocol=PLAIN
auto.create.topics.enable=false
offsets.topic.replication.factor=1
transaction.state.log.replication.factor=1
transaction.state.log.min.isr=1
share.coordinator.state.topic.replication.factor=1
# With no replica to fall back on, a message is on disk before it is acknowledged.
log.flush.interval.messages=1
END
for listener in inside outside; do
  echo "listener.name.$listener.plain.sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required" \
    "username=\"notchwatch\" password=\"$KAFKA_PASSWORD\" user_notchwatch=\"$KAFKA_PASSWORD\";"
done >> /tmp/server.properties

/opt/kafka/bin/kafka-storage.sh format --ignore-formatted -c /tmp/server.properties -t bm90Y2h3YXRjaC1rYWZrYQ
exec /opt/kafka/bin/kafka-server-start.sh /tmp/server.properties
