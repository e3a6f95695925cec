package dev.soar.local.internal;

import dev.soar.client.internal.TopicReader;
import dev.soar.topics.internal.SoarConfig;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.common.requests.TransactionResult;

/**
 * Finds out from the coordinator's log how transactions were decided. Kafka's API shows only each
 * producer's latest state, which a restart of the producer replaces.
 *
 * <p>Versions 0 and 1 of the log's values start alike:
 *
 * <pre>
 * int16 version | int64 producer id | int16 epoch | int32 timeout | int8 state | ...
 * </pre>
 */
final class TransactionLog {
  static final String TOPIC = "__transaction_state";

  private static final int LAST_KNOWN_VERSION = 1;
  private static final int PRODUCER_ID_AT = 2;
  private static final int EPOCH_AT = 10;
  private static final int STATE_AT = 16;

  private static final byte ONGOING = 1;
  private static final byte PREPARE_COMMIT = 2;
  private static final byte PREPARE_ABORT = 3;

  private final Set<Id> wanted;
  private final Map<Long, Id> ongoing = new HashMap<>();
  private final Map<Id, Decision> decisions = new HashMap<>();

  /** A transaction, by the producer id and epoch on its records. */
  record Id(long producerId, int epoch) {}

  /** How it ended, and the epoch that its markers carry. */
  record Decision(TransactionResult result, short markerEpoch) {}

  private TransactionLog(Set<Id> wanted) {
    this.wanted = wanted;
  }

  /**
   * The decisions on these transactions. Kafka 4's producers get a new epoch with every marker.
   * Older ones use one epoch for many transactions, so a late marker could end the wrong one, and
   * those are left out.
   */
  static Map<Id, Decision> decisions(String broker, Set<Id> wanted) {
    TransactionLog log = new TransactionLog(wanted);
    TopicReader.readAll(
        new SoarConfig(Map.of(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG, broker)),
        TOPIC,
        record -> {
          if (record.value() != null) {
            log.take(ByteBuffer.wrap(record.value()));
          }
        });
    return log.decisions;
  }

  private void take(ByteBuffer value) {
    if (value.getShort(0) > LAST_KNOWN_VERSION) {
      return;
    }
    long producerId = value.getLong(PRODUCER_ID_AT);
    short epoch = value.getShort(EPOCH_AT);
    byte state = value.get(STATE_AT);
    if (state == ONGOING) {
      ongoing.put(producerId, new Id(producerId, epoch));
    } else if (state == PREPARE_COMMIT || state == PREPARE_ABORT) {
      Id ended = ongoing.remove(producerId);
      if (ended != null && wanted.contains(ended) && epoch > ended.epoch) {
        TransactionResult result =
            state == PREPARE_COMMIT ? TransactionResult.COMMIT : TransactionResult.ABORT;
        decisions.put(ended, new Decision(result, epoch));
      }
    }
  }
}
