package dev.soar.streams.internal;

import dev.soar.experiment.internal.Refusal;
import dev.soar.feeds.internal.Feed;
import dev.soar.feeds.internal.FeedFile;
import dev.soar.serde.internal.RegistryConfig;
import dev.soar.serde.internal.SchemaRegistry;
import dev.soar.topics.internal.SoarConfig;
import dev.soar.topics.internal.Topics;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Named;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The topology: decode, repartition by experiment, apply, and write out. */
public final class Wiring {
  private static final Logger log = LoggerFactory.getLogger(Wiring.class);

  public static final String STORE = "soar-state";
  public static final String INBOX = "soar-inbox";

  private final SoarConfig config;
  private final Observer observer;
  private final List<Feed> feeds;
  private final RegistryGate gate = new RegistryGate();
  private final LivePartitions live = new LivePartitions();

  public Wiring(SoarConfig config, Observer observer) {
    check(config);
    this.config = config;
    this.observer = observer;
    feeds = FeedFile.of(config);
  }

  static void check(SoarConfig config) {
    if (!config.writesJson() && config.registry().urls().isEmpty()) {
      throw new ConfigException(
          "Avro output needs a schema registry: set %s, or set %s=json"
              .formatted(RegistryConfig.URL, SoarConfig.OUTPUT_FORMAT));
    }
  }

  @SuppressWarnings("deprecation") // The newer AutoOffsetReset is not in Kafka 3.9.
  public void addTo(StreamsBuilder builder) {
    Topics topics = config.topics();
    // The feeds' topics join the same source node, so that adding one changes no task's id.
    Set<String> fed = FeedFile.starts(feeds).keySet();
    List<String> inputs = Stream.concat(topics.inputs().stream(), fed.stream()).toList();
    WatermarkTracker watermarks = new WatermarkTracker(inputs);
    StoreBuilder<?> store =
        Stores.keyValueStoreBuilder(
                Stores.persistentKeyValueStore(STORE), Serdes.Bytes(), Serdes.ByteArray())
            .withLoggingEnabled(new StreamsSettings(config).changelogSettings());
    CommitPacer pacer = new CommitPacer(config);
    DeferredSaving deferring = new DeferredSaving();
    String[] stores = {STORE};
    if (deferring.isSupported()) {
      builder.addStateStore(CommitHook.builder());
      stores = new String[] {STORE, CommitHook.NAME};
    }
    // Without the hook, it is Kafka's cache that merges the writes of one commit.
    builder.addStateStore(deferring.isSupported() ? store : store.withCachingEnabled());

    KStream<String, byte[]> outputs =
        builder.stream(
                inputs,
                Consumed.with(Serdes.ByteArray(), pacer.values())
                    .withName("soar-inputs")
                    .withOffsetResetPolicy(Topology.AutoOffsetReset.EARLIEST)
                    // Producers' timestamps are ignored, and a waiting definition goes first.
                    .withTimestampExtractor(
                        (record, previous) -> {
                          if (fed.contains(record.topic())) {
                            FeedDecoder.keepTime(record);
                          }
                          return record.topic().equals(topics.experiments())
                              ? 0
                              : System.currentTimeMillis();
                        }))
            .process(
                () ->
                    pacer.around(
                        new DecodeProcessor(
                            config, gate, () -> new FeedDecoder(feeds, config, gate, observer))),
                Named.as("soar-decode"))
            .repartition(
                Repartitioned.with(Serdes.String(), pacer.values())
                    .withName(INBOX)
                    .withNumberOfPartitions(config.getInt(SoarConfig.INBOX_PARTITIONS)))
            .process(
                () ->
                    new ExperimentProcessor(
                        config, gate, observer, live, watermarks, pacer, deferring),
                Named.as("soar-experiments"),
                stores);

    outputs.to(topics.decisions(), sink(Emitter.DECISIONS));
    outputs.to(topics.outcomes(), sink(Emitter.OUTCOMES));
    outputs.to(topics.status(), sink(Emitter.STATUS));
    outputs.to(topics.rejects(), sink(Emitter.REJECTS));
  }

  /** Fixes where each feed that is new starts. It must come before Kafka Streams does. */
  public void placeFeeds() {
    FeedTopics.place(config, feeds);
  }

  /** Waits until the outputs' schemas are in the registry, so that a fault there shows at once. */
  void awaitSchemas() {
    if (!config.writesJson() && config.getClass(SoarConfig.SERDE_CLASS) == null) {
      SchemaRegistry registry = new SchemaRegistry(config.registry());
      config
          .topics()
          .outputSchemas()
          .forEach(
              (topic, schema) ->
                  gate.pass(
                      () -> registry.idFor(topic, schema),
                      () -> "topic " + topic + " needs its schema, and "));
    }
    if (config.registry().suitsOwnClient() && config.registry().autoRegisters()) {
      offerInputSchemas();
    }
  }

  /** The service itself does not need them, so a failure holds nothing up. */
  private void offerInputSchemas() {
    SchemaRegistry registry = new SchemaRegistry(config.registry());
    config
        .topics()
        .inputSchemas()
        .forEach(
            (topic, schema) -> {
              try {
                registry.offer(topic, schema);
              } catch (KafkaException | Refusal failed) {
                log.warn(
                    "The schema of topic {} was not registered: {}", topic, failed.getMessage());
              }
            });
  }

  /** What a stream thread is waiting on the registry for, if one is. */
  public @Nullable String registryProblem() {
    return gate.problem();
  }

  /** Why each of this instance's parked experiments is, by id. */
  public SortedMap<String, String> parked() {
    return live.parked();
  }

  public void stopWaiting() {
    gate.close();
  }

  private static Produced<String, byte[]> sink(String name) {
    return Produced.with(Serdes.String(), Serdes.ByteArray()).withName(name);
  }
}
