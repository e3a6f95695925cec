package dev.soar.files.internal;

import dev.soar.experiment.internal.Decision;
import dev.soar.experiment.internal.Definition;
import dev.soar.experiment.internal.Event;
import dev.soar.experiment.internal.Experiment;
import dev.soar.experiment.internal.Member;
import dev.soar.experiment.internal.Preference;
import dev.soar.experiment.internal.Refusal;
import dev.soar.experiment.internal.Schedule;
import dev.soar.experiment.internal.SentContext;
import dev.soar.experiment.internal.Status;
import dev.soar.store.internal.MemoryRows;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * An experiment run over a log.
 *
 * @param matched the rows whose arm and source were the ones that it chose
 */
public record Replay(long rows, long matched, Status status) {

  public static Replay run(Definition given, Path log, ReadOptions options) {
    List<Rating> ratings =
        WarmStart.fitted(RatingsFile.asWritten(log, TextFile.bytes(log), options), given)
            .announced(options)
            .rows();
    Experiment experiment =
        Experiment.start(given.with(Schedule.ONE_AT_A_TIME).checked(), 0, new MemoryRows());
    List<Decision> made = new ArrayList<>();
    long matched = 0;
    for (Rating row : ratings) {
      made.clear();
      experiment.advance(0, 1, made::add);
      Decision decision = made.isEmpty() ? null : made.get(0);
      try {
        if (decision != null
            && decision.arm().name().equals(row.arm())
            && decision.source().name().equals(row.source())
            && row.against().equals(againstOf(decision))) {
          matched++;
          experiment.reward(decision, row.readings(), 0, made::add);
        } else {
          if (decision != null) {
            experiment.withdraw(decision, 0, made::add);
          }
          experiment.reward(
              new Event.Reward(given.id(), null, row.arm(), row.source(), row.readings(), null, 0)
                  .with(
                      SentContext.NONE,
                      row.isComparison()
                          ? new Preference(row.against(), null, true)
                          : Preference.NONE)
                  .checked(),
              0,
              made::add);
        }
      } catch (Refusal outOfRange) {
        options
            .notes()
            .accept(
                "%s, line %d: not learned: %s".formatted(log, row.line(), outOfRange.getMessage()));
      }
    }
    return new Replay(ratings.size(), matched, experiment.status());
  }

  private static String againstOf(Decision decision) {
    Member against = decision.details().against();
    return against == null ? "" : against.name();
  }
}
