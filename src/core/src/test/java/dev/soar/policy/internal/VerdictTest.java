package dev.soar.policy.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.model.internal.AdditiveModel;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.StoppingRule;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import org.junit.jupiter.api.Test;

/** Release 0.1.0 stored a winner as its slot alone. */
class VerdictTest {
  private final Problem problem = Problems.of("soar", 2, 1);

  @Test
  void shouldHaveARunningExperimentEarnItsWinnerAgain() {
    Verdict verdict = saveAndLoad(fromTheRelease(problem), problem);

    assertThat(verdict.winner()).isEqualTo(-1);
    assertThat(verdict.toEarnAgain()).isEqualTo(1);
  }

  @Test
  void shouldKeepTheWinnerThatEndedAnExperiment() {
    Problem race = Problems.racing(problem);
    Verdict verdict = saveAndLoad(fromTheRelease(race), race);
    verdict.review(new StoppingRule(AdditiveModel.start(race)), 0);

    assertThat(verdict.winner()).isEqualTo(1);
  }

  private static Verdict fromTheRelease(Problem problem) {
    ByteWriter out = new ByteWriter();
    out.writeInt(1);
    return load(out, problem);
  }

  private static Verdict saveAndLoad(Verdict verdict, Problem problem) {
    ByteWriter out = new ByteWriter();
    verdict.write(out);
    return load(out, problem);
  }

  private static Verdict load(ByteWriter saved, Problem problem) {
    ByteReader in = new ByteReader(saved.finish());
    Verdict verdict = new Verdict();
    verdict.read(in, problem);
    in.readSections();
    return verdict;
  }
}
