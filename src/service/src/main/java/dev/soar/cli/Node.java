package dev.soar.cli;

import dev.soar.http.internal.HttpApi;
import dev.soar.http.internal.Metrics;
import dev.soar.streams.internal.Service;
import dev.soar.topics.internal.SoarConfig;
import org.apache.kafka.common.KafkaException;

/** One instance of the product: the topology, with the REST API and the dashboard beside it. */
record Node(Service service, HttpApi http, Lifetime lifetime) {

  static Node start(SoarConfig config, Lifetime lifetime) {
    HttpApi.checkSettings(config);
    Metrics metrics = lifetime.own(new Metrics());
    Service service = lifetime.own(Service.start(config, metrics));
    return new Node(service, lifetime.own(HttpApi.start(config, service, metrics)), lifetime);
  }

  /** Returns false if it was asked to stop first. */
  boolean awaitReady() {
    return lifetime.await(service.running()) && lifetime.await(http.ready());
  }

  /** Returns when it is asked to stop, or throws the error that stopped it. */
  void awaitEnd() {
    if (lifetime.await(service.failure())) {
      throw new KafkaException("the service stopped", service.failure().join());
    }
  }
}
