package dev.soar.streams.internal;

import dev.soar.avro.Experiment;
import dev.soar.client.internal.Records;
import dev.soar.client.internal.TopicReader;
import dev.soar.experiment.internal.Names;
import dev.soar.experiment.internal.Refusal;
import dev.soar.experiment.internal.Refusal.Kind;
import dev.soar.serde.internal.Codec;
import dev.soar.topics.internal.ExperimentKey;
import dev.soar.topics.internal.SoarConfig;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.streams.errors.TaskMigratedException;
import org.jspecify.annotations.Nullable;

/**
 * Decides which experiment a tombstone deletes.
 *
 * <p>The key {@code "prod"} is the id {@code "prod"} as plain text, and the id {@code prod} as
 * JSON. It deletes the first if that exists, and the second if there is no trace of the first.
 * Otherwise it may be a repeat of the tombstone that deleted the first, and is refused.
 *
 * <p>The two ids can live in different inbox partitions, so no store can decide. The status topic
 * tells which experiments exist, and the experiments topic which are on their way. Neither is read
 * until such a key comes, and only ids in quotation marks are remembered.
 */
final class Tombstones implements AutoCloseable {
  private final SoarConfig config;
  private final RegistryGate gate;
  private final Codec<Experiment> codec;

  /** Whether each id exists, by the records that this task has passed on. */
  private final Map<String, Boolean> decoded = new HashMap<>();

  private final Set<String> withStatus = new HashSet<>();
  private final Set<String> everSeen = new HashSet<>();
  private @Nullable TopicReader history;

  Tombstones(SoarConfig config, RegistryGate gate, Codec<Experiment> codec) {
    this.config = config;
    this.gate = gate;
    this.codec = codec;
  }

  /** Notes a definition that this task is passing on. */
  void defined(String id) {
    if (ExperimentKey.isQuoted(id)) {
      decoded.put(id, true);
    }
  }

  /** The id to delete. Throws a {@link Refusal} where it cannot be told. */
  String target(ExperimentKey key) {
    String id = key.jsonId() == null ? key.id() : choose(key.id(), key.jsonId());
    decoded.replace(id, false);
    return id;
  }

  @Override
  public void close() {
    if (history != null) {
      history.close();
      history = null;
    }
  }

  private String choose(String quoted, String unquoted) {
    if (decoded.getOrDefault(quoted, false)) {
      return quoted;
    }
    // In the test driver, this task sees every record.
    if (TaskContext.hasBroker()) {
      readHistory(unquoted);
    }
    if (withStatus.contains(quoted)) {
      return quoted;
    }
    if (everSeen.contains(quoted) || decoded.containsKey(quoted)) {
      throw ambiguous(unquoted, "an id with the quotation marks has been in use");
    }
    return unquoted;
  }

  private void readHistory(String unquoted) {
    try {
      if (history == null) {
        history =
            new TopicReader(
                config, List.of(config.topics().experiments(), config.topics().status()));
        history.open(TopicReader.EVERYTHING);
      }
      history.catchUp(this::remember);
    } catch (AuthorizationException denied) {
      close();
      throw ambiguous(unquoted, "the service may not read " + config.topics().status());
    } catch (InterruptException | TaskMigratedException stopping) {
      throw stopping;
    } catch (KafkaException outage) {
      close();
      // The task is closed uncommitted, and comes to this tombstone again.
      throw new TaskMigratedException("SOAR could not find out which experiments exist", outage);
    }
  }

  private void remember(ConsumerRecord<byte[], byte[]> record) {
    boolean isStatus = record.topic().equals(config.topics().status());
    String id = isStatus ? Records.key(record) : idDefinedBy(record);
    if (!ExperimentKey.isQuoted(id)) {
      return;
    }
    everSeen.add(id);
    if (isStatus && record.value() != null) {
      withStatus.add(id);
    } else if (isStatus) {
      withStatus.remove(id);
    }
  }

  /** Empty for a tombstone, and for a record that cannot be read. */
  private String idDefinedBy(ConsumerRecord<byte[], byte[]> record) {
    try {
      return gate.pass(
          () -> Records.value(record, codec).getId(),
          () ->
              RegistryGate.describe(
                  record.topic(),
                  record.partition(),
                  record.offset(),
                  record.headers(),
                  record.value()));
    } catch (KafkaException notTheRecordsFault) {
      throw notTheRecordsFault;
    } catch (RuntimeException | StackOverflowError unreadable) {
      return "";
    }
  }

  private static Refusal ambiguous(String unquoted, String doubt) {
    return new Refusal(
        Kind.INVALID,
        ("nothing was deleted: the key may be the id %s with or without its quotation marks, and"
                + " %s. Send the id as plain text, with the header %s=text")
            .formatted(Names.quote(unquoted), doubt, ExperimentKey.FORMAT_HEADER));
  }
}
