package dev.soar.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.Tuple;

/** Damaged copies of valid inputs, and the bounds within which any input must be dealt with. */
public final class Fuzzing {
  /** Fixed, so that a failure comes back on every run. */
  public static final String SEED = "1";

  private static final Duration MAX_CPU_TIME = Duration.ofSeconds(10);
  private static final Duration HUNG = Duration.ofMinutes(2);

  /** All that is allocated, garbage included, for an input of at most a few hundred KiB. */
  private static final long MAX_ALLOCATED_BYTES = 256 << 20;

  private static final int MAX_REPEATS = 3_000;

  private static final List<String> TOKENS =
      Stream.of(
              List.of("\"", ",", ";", "\n", "\r", "\t", "{", "}", "[", "]", ":", "- ", "# ", "%"),
              List.of("null", "{}", "[]", "()", "\\u0000", "\\ud800", "\uFEFF", "\u001F\u008B"),
              List.of("-1", "0", "9", "1e999", "1e-999", "99999999999999999999", "NaN", ".inf"),
              List.of("0x", "!!binary ", "&a ", "*a", "sep="))
          .flatMap(List::stream)
          .toList();

  private Fuzzing() {}

  /** Replaces some bytes with others. The position wraps round, so that it suits any input. */
  private record Edit(int position, int removed, ByteBuffer inserted, int repeats) {
    byte[] apply(byte[] input, int kept) {
      int from = kept + position % (input.length - kept + 1);
      int to = Math.min(input.length, from + removed);
      ByteBuffer output =
          ByteBuffer.allocate(input.length - (to - from) + inserted.capacity() * repeats)
              .put(input, 0, from);
      for (int count = 0; count < repeats; count++) {
        output.put(inserted.duplicate());
      }
      return output.put(input, to, input.length - to).array();
    }
  }

  /** Up to three edits that leave the first {@code kept} bytes alone. */
  public static Arbitrary<byte[]> damaged(byte[] valid, int kept) {
    return edits()
        .list()
        .ofMaxSize(3)
        .map(
            edits -> {
              byte[] input = valid;
              for (Edit edit : edits) {
                input = edit.apply(input, kept);
              }
              return input;
            });
  }

  public static Arbitrary<byte[]> bytes(int maxLength) {
    return Arbitraries.bytes().array(byte[].class).ofMaxSize(maxLength);
  }

  /** Fails if the work hangs, or takes too much CPU time or memory. */
  public static void withinBounds(Runnable work) {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    // This runs on a new thread, whose counters start at zero.
    assertTimeoutPreemptively(
        HUNG,
        () -> {
          work.run();
          assertThat(Duration.ofNanos(threads.getCurrentThreadCpuTime())).isLessThan(MAX_CPU_TIME);
          assertThat(threads.getCurrentThreadAllocatedBytes()).isLessThan(MAX_ALLOCATED_BYTES);
        });
  }

  private static Arbitrary<Edit> edits() {
    return Combinators.combine(
            Arbitraries.randomValue(random -> random.nextInt(1 << 16)),
            Arbitraries.frequencyOf(
                Tuple.of(19, Arbitraries.of(0, 1, 2, 3, 4)),
                Tuple.of(1, Arbitraries.just(1 << 20))),
            Arbitraries.oneOf(bytes(2), Arbitraries.of(TOKENS).map(it -> it.getBytes(UTF_8)))
                .map(ByteBuffer::wrap),
            Arbitraries.frequency(Tuple.of(18, 1), Tuple.of(1, 10), Tuple.of(1, MAX_REPEATS)))
        .as(Edit::new);
  }
}
