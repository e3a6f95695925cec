package dev.soar.bench.internal;

import dev.soar.experiment.internal.Decision;
import dev.soar.experiment.internal.Experiment;
import dev.soar.experiment.internal.Output;
import dev.soar.model.internal.Readings;
import dev.soar.serde.internal.Inputs;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.MemoryRows;
import dev.soar.store.internal.Rows;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One closed-loop experiment with no Kafka around it. */
public final class InProcess implements Output {
  /** What the store adds to a key: its part's letter and the experiment's incarnation. */
  private static final int KEY_PREFIX_BYTES = 9;

  private final Workload workload;
  private final CountingRows rows = new CountingRows();
  private final Experiment experiment;
  private long now = 1_800_000_000_000L;
  private @Nullable Decision open;

  public InProcess(int arms, int sources) {
    workload = new Workload(arms, sources);
    experiment = Experiment.start(Inputs.definition(workload.experiment("bench", 1)), 1, rows);
  }

  /** Decides, and learns the reward. */
  public void round() {
    experiment.advance(now, 1, this);
    Decision decision = Objects.requireNonNull(open);
    double reward = workload.read(decision.arm().slot(), decision.source().slot());
    experiment.reward(decision, Readings.of(reward), now++, this);
  }

  public double nanosPerRound(int rounds) {
    long started = System.nanoTime();
    for (int round = 0; round < rounds; round++) {
      round();
    }
    return (double) (System.nanoTime() - started) / rounds;
  }

  /** Saves after every reward, as at light load, where no commit covers two of them. */
  double savedBytesPerReward(int rounds) {
    ByteWriter header = new ByteWriter();
    experiment.save(header);
    header.finish();
    rows.written = 0;
    for (int round = 0; round < rounds; round++) {
      round();
      experiment.save(header);
      rows.written += KEY_PREFIX_BYTES + header.finish().length;
    }
    return (double) rows.written / rounds;
  }

  @Override
  public void decided(Decision decision) {
    open = decision;
  }

  private static final class CountingRows implements Rows {
    private final Rows rows = new MemoryRows();
    long written;

    @Override
    public byte @Nullable [] get(byte[] key) {
      return rows.get(key);
    }

    @Override
    public void put(byte[] key, byte[] value) {
      written += KEY_PREFIX_BYTES + key.length + value.length;
      rows.put(key, value);
    }

    @Override
    public void delete(byte[] key) {
      written += KEY_PREFIX_BYTES + key.length;
      rows.delete(key);
    }

    @Override
    public List<Row> scan(byte[] from, int limit) {
      return rows.scan(from, limit);
    }
  }
}
