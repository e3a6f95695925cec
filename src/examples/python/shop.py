"""A shop that tests three checkout pages with SOAR, on Confluent's Kafka client.

The storefront asks which page each visitor gets, and reports how long the page took. The till knows
only who paid and how much. SOAR joins the two by user, and this prints the result.

With `./soar local` running:  python src/examples/python/shop.py
"""

import argparse
import json
import random
import time
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from confluent_kafka import (
    Consumer,
    KafkaError,
    KafkaException,
    Message,
    Producer,
    TopicPartition,
)
from confluent_kafka.schema_registry import SchemaRegistryClient
from confluent_kafka.schema_registry.avro import AvroDeserializer
from confluent_kafka.serialization import MessageField, SerializationContext

Record = dict[str, Any]

PATIENCE_SECONDS = 60
VISITORS_AT_ONCE = 100
SECONDS_BETWEEN_VISITS = 0.25
MOST_VISITORS = 30_000


@dataclass(frozen=True)
class Page:
    """How visitors take to a page. SOAR is not told this."""

    chance_to_buy: float
    latency_millis: float


# The video sells best, but is too slow to be allowed. So "one-click" is the right answer.
PAGES = {
    "classic": Page(chance_to_buy=0.20, latency_millis=200),
    "one-click": Page(chance_to_buy=0.35, latency_millis=210),
    "video": Page(chance_to_buy=0.40, latency_millis=400),
}

DEFINITION: Record = {
    "arms": list(PAGES),
    "control": "classic",
    "policy": "soar-thompson",
    "floor": 0.15,
    "holdout": 0.1,
    # A visitor is worth the sum of their orders in this window. A real shop would wait a day.
    "timeout": "10s",
    "combine": "sum",
    "missingReward": 0,
    "currency": "USD",
    "metrics": [{"id": "latency", "goal": "minimize", "tolerance": 50}],
    "stopOnWinner": True,
    "serveWinner": True,
    "payloads": {page: {"template": f"{page}.html"} for page in PAGES},
}


class Experiment:
    """One experiment, through SOAR's topics. It writes JSON, and reads Avro or JSON."""

    def __init__(self, name: str, brokers: str, registry: str, prefix: str) -> None:
        self.name = name
        self.status: Record = {}
        self._prefix = prefix
        self._decisions: dict[str, Record] = {}
        self._avro = AvroDeserializer(SchemaRegistryClient({"url": registry}))
        self._producer = Producer({"bootstrap.servers": brokers, "enable.idempotence": True})
        self._consumer = Consumer(
            {
                "bootstrap.servers": brokers,
                "group.id": f"{prefix}shop",
                "enable.auto.commit": False,
                "isolation.level": "read_committed",
                "fetch.wait.max.ms": 50,
            }
        )
        self._consumer.assign(
            [end for topic in ("decisions", "status", "rejects") for end in self._ends(topic)]
        )

    def define(self, definition: Record) -> None:
        self._send("experiments", self.name, {"id": self.name, **definition})
        self.wait_until(lambda: bool(self.status))

    def decide(self, users: list[str]) -> list[Record]:
        """Asks for each user's page, and waits for all the answers."""
        requests = {str(uuid.uuid4()): user for user in users}
        for request_id, user in requests.items():
            request = {"experiment": self.name, "requestId": request_id, "unit": user}
            self._send("requests", user, request)
        self.wait_until(lambda: requests.keys() <= self._decisions.keys())
        return [self._decisions.pop(request_id) for request_id in requests]

    def reward(self, user: str, value: float, **fields: str) -> None:
        """Reports by user, so the sender need not know the decision or the page."""
        reward = {"experiment": self.name, "unit": user, "value": value, **fields}
        self._send("rewards", user, reward)

    def wait_until(self, done: Callable[[], bool]) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        if self._producer.flush(PATIENCE_SECONDS) > 0:
            raise TimeoutError("Kafka did not take the records")
        while not done():
            if time.monotonic() > deadline:
                raise TimeoutError("SOAR did not answer: is it running?")
            message = self._consumer.poll(0.05)
            if message is not None:
                self._take(message)

    def listen(self, seconds: float) -> None:
        until = time.monotonic() + seconds
        self.wait_until(lambda: time.monotonic() >= until)

    def close(self) -> None:
        self._consumer.close()

    def _ends(self, topic: str) -> list[TopicPartition]:
        """Where each partition ends now, so that no answer to a later request is missed."""
        name = self._prefix + topic
        found = self._consumer.list_topics(name, timeout=10).topics[name]
        if found.error is not None:
            raise KafkaException(found.error)
        ends = [TopicPartition(name, number) for number in found.partitions]
        for end in ends:
            _, end.offset = self._consumer.get_watermark_offsets(end, timeout=10)
        return ends

    def _send(self, topic: str, key: str, record: Record) -> None:
        self._producer.produce(
            self._prefix + topic, json.dumps(record).encode(), key.encode(), on_delivery=_check
        )

    def _take(self, message: Message) -> None:
        _check(message.error(), message)
        topic, value = message.topic(), message.value()
        if topic is None or value is None or message.key() != self.name.encode():
            return
        context = SerializationContext(topic, MessageField.VALUE, message.headers())
        record = json.loads(value) if value.startswith(b"{") else self._avro(value, context)
        if topic.endswith("status"):
            self.status = record
        elif topic.endswith("decisions"):
            self._decisions[record["requestId"]] = record
        elif record["cause"] != "duplicate":
            raise RuntimeError(f"SOAR rejected a record: {record['message']}")


def _check(error: KafkaError | None, _: Message) -> None:
    if error is not None:
        raise KafkaException(error)


def visit(experiment: Experiment, decision: Record, chance: random.Random) -> int:
    """Plays one visitor, and returns the dollars that they spent."""
    user, page = decision["unit"], PAGES[decision["arm"]]
    experiment.reward(user, chance.gauss(page.latency_millis, 30), metric="latency")
    if chance.random() >= page.chance_to_buy:
        return 0
    orders = [chance.randint(20, 60) for _ in range(2 if chance.random() < 0.25 else 1)]
    for number, dollars in enumerate(orders):
        # The till sometimes sends an order twice. Its eventId makes it count once.
        for _ in range(2 if chance.random() < 0.1 else 1):
            experiment.reward(user, dollars, eventId=f"{user}/order-{number}")
    return sum(orders)


def trade(experiment: Experiment) -> tuple[int, int]:
    """Serves visitors until there is a winner, and returns their number and the takings."""
    chance = random.Random(1)
    visitors = takings = 0
    while experiment.status["winner"] is None and visitors < MOST_VISITORS:
        users = [f"user-{visitors + number}" for number in range(VISITORS_AT_ONCE)]
        visitors += len(users)
        takings += sum(visit(experiment, each, chance) for each in experiment.decide(users))
        experiment.listen(SECONDS_BETWEEN_VISITS)
    experiment.wait_until(
        lambda: experiment.status["rounds"] == visitors and experiment.status["open"] == 0
    )
    return visitors, takings


def dollars(interval: Record | None) -> str:
    if interval is None or interval["lower"] is None:
        return "not known yet"
    return "${mean:+,.2f} ({lower:+,.2f} to {upper:+,.2f})".format(**interval)


def show(status: Record) -> None:
    print(f"Winner: {status['winner'] or 'none yet'}")
    for arm in status["arms"]:
        if arm["barred"] is not None:
            print(f"Stopped: {arm['id']}, because {arm['barred']}")
        elif arm["id"] != status["control"]:
            print(f"Lift of {arm['id']}, for each visitor: {dollars(arm['lift'])}")
    print(f"Earned over the holdout: {dollars(status['holdout']['earned'])}")
    print(f"For the whole result: soar report {status['id']} -o result.html")


def main() -> None:
    parser = argparse.ArgumentParser(description="A shop that tests three checkout pages.")
    parser.add_argument("--bootstrap-servers", default="127.0.0.1:9092")
    parser.add_argument("--schema-registry-url", default="http://127.0.0.1:8081")
    parser.add_argument("--topic-prefix", default="soar.")
    parser.add_argument("--experiment", default=f"shop-{uuid.uuid4().hex[:6]}", help="a new name")
    flags = parser.parse_args()

    experiment = Experiment(
        flags.experiment, flags.bootstrap_servers, flags.schema_registry_url, flags.topic_prefix
    )
    try:
        experiment.define(DEFINITION)
        visitors, takings = trade(experiment)
        print(f"{visitors} visitors spent ${takings}")
        show(experiment.status)
    finally:
        experiment.close()


if __name__ == "__main__":
    main()
