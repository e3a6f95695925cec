package dev.soar.topics.internal;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.jspecify.annotations.Nullable;

/**
 * The service's word that it has been through a batch of rewards.
 *
 * <p>The sender follows the batch with a copy of its last reward, under {@link #KEY}. The service
 * finds the copy to be a duplicate, and in place of a reject writes a status whose header names the
 * copy. The request is in the key because the key crosses the inbox, and headers do not.
 *
 * @param partition the copy's, on the rewards topic
 */
public record BatchReceipt(int partition, long offset) {
  /** No experiment's id has a slash. */
  public static final String KEY = "soar/receipt";

  private static final String HEADER = "soar.receipt";

  public static boolean isAskedBy(byte @Nullable [] key) {
    return Arrays.equals(key, KEY.getBytes(StandardCharsets.UTF_8));
  }

  public Headers toHeaders() {
    return new RecordHeaders().add(HEADER, value());
  }

  public boolean isIn(Headers headers) {
    Header header = headers.lastHeader(HEADER);
    return header != null && Arrays.equals(header.value(), value());
  }

  private byte[] value() {
    return (partition + ":" + offset).getBytes(StandardCharsets.UTF_8);
  }
}
