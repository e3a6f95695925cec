package dev.soar.testing;

import dev.soar.client.internal.Records;
import dev.soar.client.internal.TopicReader;
import dev.soar.http.internal.HttpApi;
import dev.soar.http.internal.Metrics;
import dev.soar.local.internal.LocalCluster;
import dev.soar.serde.internal.Codec;
import dev.soar.streams.internal.Service;
import dev.soar.topics.internal.SoarConfig;
import dev.soar.topics.internal.Topics;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.utils.Utils;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** Instances of the product, under a topic prefix of their own, on one real broker per test JVM. */
public final class Stack implements AutoCloseable {
  private static final AtomicInteger COUNT = new AtomicInteger();

  /** Started on first use, so that a test which only awaits pays for no broker. */
  private static final class Shared {
    static final LocalCluster CLUSTER = LocalCluster.start(null, 0, 0);

    static {
      Runtime.getRuntime().addShutdownHook(new Thread(CLUSTER::close));
    }
  }

  private final Map<String, String> settings;
  private final Deque<AutoCloseable> parts = new ArrayDeque<>();

  /** One running instance. */
  public record Instance(Service service, HttpApi http) implements AutoCloseable {
    public String url() {
      return http.url();
    }

    @Override
    public void close() {
      http.close();
      service.close();
    }
  }

  public Stack() {
    this(Map.of());
  }

  public Stack(Map<String, String> overrides) {
    settings = Shared.CLUSTER.settingsWith(Map.of());
    settings.put(SoarConfig.TOPIC_PREFIX, "t" + COUNT.incrementAndGet() + ".");
    settings.put(SoarConfig.HTTP_PORT, "0");
    settings.put(SoarConfig.STATUS_INTERVAL, "100");
    settings.putAll(overrides);
  }

  /** Waits generously, since a slow machine is no failure. */
  public static ConditionFactory await() {
    return Awaitility.await()
        .atMost(Duration.ofSeconds(90))
        .pollInterval(Duration.ofMillis(100))
        .pollInSameThread();
  }

  /** Starts one more instance, with a state folder of its own, and waits until it is ready. */
  public Instance start() {
    Instance instance = launch();
    instance
        .service
        .running()
        .thenCompose(up -> instance.http.ready())
        .orTimeout(90, TimeUnit.SECONDS)
        .join();
    return instance;
  }

  public Instance launch() {
    Map<String, String> own = settings();
    own.put("state.dir", settings.get("state.dir") + "-" + COUNT.incrementAndGet());
    SoarConfig config = new SoarConfig(own);
    Metrics metrics = new Metrics();
    Service service = Service.start(config, metrics);
    return own(new Instance(service, HttpApi.start(config, service, metrics)));
  }

  public <T extends AutoCloseable> T own(T part) {
    parts.push(part);
    return part;
  }

  public Map<String, String> settings() {
    return new HashMap<>(settings);
  }

  public SoarConfig config() {
    return new SoarConfig(settings);
  }

  public Topics topics() {
    return config().topics();
  }

  public KafkaProducer<byte[], byte[]> producer() {
    return own(
        new KafkaProducer<>(
            config().producerSettings(), new ByteArraySerializer(), new ByteArraySerializer()));
  }

  /** All the committed records of a topic, less its tombstones. */
  public <T extends SpecificRecord> List<T> read(String topic, Class<T> type) {
    return read(config(), topic, type);
  }

  public static <T extends SpecificRecord> List<T> read(
      SoarConfig config, String topic, Class<T> type) {
    List<T> records = new ArrayList<>();
    try (Codec<T> codec = config.codec(type)) {
      TopicReader.readAll(
          config,
          topic,
          record -> {
            if (record.value() != null) {
              records.add(Records.value(record, codec));
            }
          });
    }
    return records;
  }

  @Override
  public void close() {
    while (!parts.isEmpty()) {
      Utils.closeQuietly(parts.pop(), "a part of the test");
    }
  }
}
