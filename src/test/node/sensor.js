// Answers decisions with Confluent's own Avro serde, and prints each one that it decoded.
// Usage: node sensor.js BROKER REGISTRY_URL TOPIC_PREFIX ROUNDS payload|header
const { Kafka, Partitioners, logLevel } = require('kafkajs');
const registry = require('@confluentinc/schemaregistry');

const [broker, url, prefix, rounds, idPlace] = process.argv.slice(2);

async function main() {
  const client = new registry.SchemaRegistryClient({ baseURLs: [url] });
  const decisions = new registry.AvroDeserializer(client, registry.SerdeType.VALUE, {});
  const rewards = new registry.AvroSerializer(client, registry.SerdeType.VALUE, {
    useLatestVersion: true,
    ...(idPlace === 'header' && { schemaIdSerializer: registry.HeaderSchemaIdSerializer }),
  });
  const kafka = new Kafka({ brokers: [broker], logLevel: logLevel.NOTHING });
  const producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner });
  const consumer = kafka.consumer({ groupId: `${prefix}node`, maxWaitTimeInMs: 100 });
  await producer.connect();
  await consumer.connect();
  await consumer.subscribe({ topic: `${prefix}decisions`, fromBeginning: true });

  let answered = 0;
  await consumer.run({
    eachMessage: async ({ topic, message }) => {
      const decision = await decisions.deserialize(topic, message.value);
      console.log(JSON.stringify(decision));
      const headers = {};
      const reward = { experiment: decision.experiment, decisionId: decision.decisionId, value: decision.round };
      const value = await rewards.serialize(`${prefix}rewards`, reward, headers);
      await producer.send({ topic: `${prefix}rewards`, messages: [{ value, headers }] });
      if (++answered === Number(rounds)) {
        process.exit(0);
      }
    },
  });
}

main().catch((failure) => {
  console.error(failure);
  process.exit(1);
});
