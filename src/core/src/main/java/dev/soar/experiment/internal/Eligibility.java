package dev.soar.experiment.internal;

import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Query;
import dev.soar.model.internal.Slots;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Narrows a decision's arms to those that one of its sources can read. Null stands for all. */
record Eligibility(Ledger ledger) {
  /** The result is empty if there is none. */
  @Nullable List<Member> withinReach(@Nullable List<Member> arms, @Nullable List<Member> sources) {
    Problem problem = ledger.problem;
    if (!problem.reach().isLimited() || (sources == null && problem.isEveryArmReached())) {
      return arms;
    }
    Slots among = slotsOf(sources);
    return (arms == null ? problem.arms().stream().map(ledger.arms::at) : arms.stream())
        .filter(arm -> !problem.reach().sourcesOf(arm.slot(), among).isEmpty())
        .toList();
  }

  /** The sources take turns at an arm that no policy chose. */
  int sourceInTurn(int arm, @Nullable List<Member> sources, long turn) {
    Problem problem = ledger.problem;
    Slots able = problem.reach().sourcesOf(arm, slotsOf(sources));
    return able.at((int) (turn % able.size()));
  }

  private Slots slotsOf(@Nullable List<Member> sources) {
    return Query.of(ledger.problem, null, Member.slots(sources)).sources();
  }
}
