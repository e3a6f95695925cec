"""Oxygen probes in a river, fused by SOAR, on Confluent's Kafka client.

The probes know nothing of SOAR. Each publishes its own JSON to their own topic, at its own rate,
and probes.yaml maps that to readings. One probe reads too high, and one stops. This prints the
clean value of each station as it comes, and each probe's flags as they change.

    ./soar local --set soar.feeds=src/examples/python/probes.yaml
    python src/examples/python/probes.py
"""

import argparse
import json
import math
import random
import time
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timezone
from typing import Any

from confluent_kafka import OFFSET_BEGINNING, Consumer, KafkaException, Producer, TopicPartition
from confluent_kafka.schema_registry import SchemaRegistryClient
from confluent_kafka.schema_registry.avro import AvroDeserializer
from confluent_kafka.serialization import MessageField, SerializationContext

Record = dict[str, Any]

TELEMETRY = "river.telemetry"
RUN_SECONDS = 25
PATIENCE_SECONDS = 60
USUAL_OXYGEN = {"weir": 8.0, "outfall": 5.0}
NOISE = 0.1

# It lists no station and no probe: each is admitted at its first reading.
DEFINITION: Record = {"goal": "monitor", "discover": True, "staleAfter": "8s"}


@dataclass(frozen=True)
class Probe:
    """How a probe behaves. SOAR is not told this."""

    serial: str
    station: str
    seconds_apart: float
    bias: float = 0
    stops_after: float = RUN_SECONDS


PROBES = [
    Probe("w-1", "weir", seconds_apart=0.2),
    Probe("w-2", "weir", seconds_apart=0.3),
    Probe("w-3", "weir", seconds_apart=0.25, bias=1.0),
    Probe("o-1", "outfall", seconds_apart=0.2),
    Probe("o-2", "outfall", seconds_apart=0.5),
    Probe("o-3", "outfall", seconds_apart=0.3, stops_after=8),
]


def true_oxygen(station: str, moment: float) -> float:
    """A day's rise and fall, sped up to a minute."""
    return USUAL_OXYGEN[station] + 0.5 * math.sin(2 * math.pi * moment / 60)


def sample(probe: Probe, network: str, moment: float, chance: random.Random) -> Record:
    oxygen = true_oxygen(probe.station, moment) + chance.gauss(probe.bias, NOISE)
    return {
        "network": network,
        "station": probe.station,
        "device": {"serial": probe.serial},
        "oxygen_mg_l": round(oxygen, 3),
        "sampled_at": datetime.fromtimestamp(moment, timezone.utc).isoformat(),
    }


class Downstream:
    """A job that reads SOAR's outcomes and status, and prints them."""

    def __init__(self, network: str, brokers: str, registry: str, prefix: str) -> None:
        self.status: Record = {}
        self.flags: dict[str, list[str]] = {}
        self.readings = 0
        self._key = network.encode()
        self._printed_at: dict[str, float] = {}
        self._avro = AvroDeserializer(SchemaRegistryClient({"url": registry}))
        self._handlers = {
            f"{prefix}outcomes": self._on_outcome,
            f"{prefix}status": self._on_status,
            f"{prefix}rejects": self._on_reject,
        }
        settings = {"bootstrap.servers": brokers, "group.id": network, "enable.auto.commit": False}
        self._consumer = Consumer({**settings, "isolation.level": "read_committed"})
        topics = self._consumer.list_topics(timeout=10).topics
        for missing in {TELEMETRY, *self._handlers} - topics.keys():
            raise SystemExit(
                f"There is no topic {missing}: start SOAR with probes.yaml as its feeds"
            )
        self._consumer.assign(
            [
                TopicPartition(topic, number, OFFSET_BEGINNING)
                for topic in self._handlers
                for number in topics[topic].partitions
            ]
        )

    def read_until(self, done: Callable[[], bool]) -> None:
        gives_up_at = time.monotonic() + PATIENCE_SECONDS
        while not done():
            if time.monotonic() > gives_up_at:
                raise TimeoutError("SOAR did not answer: is it running, with probes.yaml?")
            self._read_one()

    def read_till(self, moment: float) -> None:
        self.read_until(lambda: time.time() >= moment)

    def close(self) -> None:
        self._consumer.close()

    def _read_one(self) -> None:
        message = self._consumer.poll(0.01)
        if message is None:
            return
        if message.error() is not None:
            raise KafkaException(message.error())
        topic, raw = message.topic(), message.value()
        if topic is not None and raw is not None and message.key() == self._key:
            where = SerializationContext(topic, MessageField.VALUE, message.headers())
            self._handlers[topic](json.loads(raw) if raw[:1] == b"{" else self._avro(raw, where))

    def _on_outcome(self, outcome: Record) -> None:
        """Every outcome has its station's clean value. This prints one a second."""
        self.readings += 1
        station, current, taken = outcome["arm"], outcome["current"], outcome["time"]
        # Avro gives a datetime, and JSON gives milliseconds.
        moment = taken.timestamp() if isinstance(taken, datetime) else taken / 1000
        if current["lower"] is not None and moment >= self._printed_at.get(station, 0) + 1:
            self._printed_at[station] = moment
            clock = time.strftime("%H:%M:%S", time.localtime(moment))
            value = "{mean:.2f} mg/L ({lower:.2f} to {upper:.2f})".format(**current)
            print(f"{clock} {station:8} {value}", flush=True)

    def _on_status(self, status: Record) -> None:
        self.status = status
        for probe in status["sources"]:
            if probe["flags"] != self.flags.get(probe["id"], []):
                news = probe["reason"] if probe["flags"] else "sound again"
                print(f"Probe {probe['id']} is {news}", flush=True)
            self.flags[probe["id"]] = probe["flags"]

    def _on_reject(self, reject: Record) -> None:
        raise SystemExit(f"SOAR rejected a record: {reject['message']}")


def publish(producer: Producer, network: str, downstream: Downstream) -> int:
    """Plays all the probes, in real time, and returns how many readings they sent."""
    chance = random.Random(1)
    start = time.time()
    schedule = [
        (start + turn * probe.seconds_apart, probe)
        for probe in PROBES
        for turn in range(int(probe.stops_after / probe.seconds_apart))
    ]
    for moment, probe in sorted(schedule, key=lambda due: due[0]):
        downstream.read_till(moment)
        reading = json.dumps(sample(probe, network, moment, chance))
        producer.produce(TELEMETRY, reading.encode(), probe.station.encode())
    producer.flush(PATIENCE_SECONDS)
    return len(schedule)


def main() -> None:
    parser = argparse.ArgumentParser(description="Oxygen probes in a river, fused by SOAR.")
    parser.add_argument("--network", default=f"river-{uuid.uuid4().hex[:6]}", help="a new name")
    parser.add_argument("--topic-prefix", default="soar.")
    parser.add_argument("--schema-registry-url", default="http://127.0.0.1:8081")
    parser.add_argument("--bootstrap-servers", default="127.0.0.1:9092")
    options = parser.parse_args()
    network, brokers, prefix = options.network, options.bootstrap_servers, options.topic_prefix

    producer = Producer({"bootstrap.servers": brokers, "enable.idempotence": True})
    downstream = Downstream(network, brokers, options.schema_registry_url, prefix)
    try:
        definition = json.dumps({"id": network, **DEFINITION})
        producer.produce(f"{prefix}experiments", definition.encode(), network.encode())
        downstream.read_until(lambda: bool(downstream.status))
        sent = publish(producer, network, downstream)
        downstream.read_until(lambda: downstream.readings >= sent)
        print(f"The gateway is switched off, after {sent} readings.", flush=True)
        # Nothing more is sent, and SOAR still reports the silence when it comes due.
        downstream.read_until(lambda: all("stale" in it for it in downstream.flags.values()))
        print(f"For the whole fleet: soar status {network}")
    finally:
        downstream.close()


if __name__ == "__main__":
    main()
