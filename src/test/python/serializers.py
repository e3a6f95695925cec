"""Sends rewards with each of Confluent's serializers. Takes brokers, a registry and a prefix."""

import json
import sys
from typing import Any

from confluent_kafka import Producer
from confluent_kafka.schema_registry import SchemaRegistryClient
from confluent_kafka.schema_registry.avro import AvroSerializer
from confluent_kafka.schema_registry.json_schema import JSONSerializer
from confluent_kafka.schema_registry.protobuf import ProtobufSerializer
from confluent_kafka.serialization import MessageField, SerializationContext
from google.protobuf import descriptor_pb2, descriptor_pool, message_factory, timestamp_pb2

AVRO_ORDER = {
    "type": "record",
    "name": "Order",
    "fields": [{"name": "variant", "type": "string"}, {"name": "total", "type": "double"}],
}
JSON_ORDER = {"title": "Order", "type": "object", "required": ["variant", "total"]}


def protobuf_order() -> type[Any]:
    """The class that protoc would generate for the second message of a file with an import."""
    field = descriptor_pb2.FieldDescriptorProto
    file = descriptor_pb2.FileDescriptorProto(
        name="shop.proto", syntax="proto3", dependency=[timestamp_pb2.DESCRIPTOR.name]
    )
    file.message_type.add(name="Visit")
    order = file.message_type.add(name="Order")
    order.field.add(name="variant", number=1, type=field.TYPE_STRING)
    order.field.add(name="total", number=2, type=field.TYPE_DOUBLE)
    order.field.add(name="at", number=3, type_name=".google.protobuf.Timestamp")
    pool = descriptor_pool.Default()
    pool.Add(file)
    return message_factory.GetMessageClass(pool.FindMessageTypeByName("Order"))


def main(brokers: str, registry_url: str, prefix: str) -> None:
    registry = SchemaRegistryClient({"url": registry_url})
    producer = Producer({"bootstrap.servers": brokers})
    order = protobuf_order()
    latest = {"auto.register.schemas": False, "use.latest.version": True}
    sends: list[tuple[str, Any, Any]] = [
        (
            "rewards",
            AvroSerializer(registry, conf=latest),
            {"experiment": "shop", "arm": "native", "value": 1.0},
        ),
        (
            "avro",
            AvroSerializer(registry, json.dumps(AVRO_ORDER)),
            {"variant": "avro", "total": 2.0},
        ),
        (
            "json",
            JSONSerializer(json.dumps(JSON_ORDER), registry),
            {"variant": "json", "total": 3.0},
        ),
        (
            "protobuf",
            ProtobufSerializer(order, registry),
            order(variant="protobuf", total=4.0, at=timestamp_pb2.Timestamp(seconds=1)),
        ),
    ]
    for topic, serialize, record in sends:
        context = SerializationContext(prefix + topic, MessageField.VALUE)
        producer.produce(prefix + topic, serialize(record, context))
    if producer.flush(60) > 0:
        sys.exit("Kafka did not take every record")


if __name__ == "__main__":
    main(*sys.argv[1:])
