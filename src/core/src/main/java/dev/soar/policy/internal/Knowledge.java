package dev.soar.policy.internal;

/** What every policy decides from. Only the learner that owns it replaces its parts. */
final class Knowledge {
  final Evidence evidence;
  final Dice dice;
  Roster roster;
  Model model;

  /** The number of refits so far. */
  int refits;

  Knowledge(Roster roster, Evidence evidence, Model model, Dice dice) {
    this.roster = roster;
    this.evidence = evidence;
    this.model = model;
    this.dice = dice;
  }

  Belief belief(int arm) {
    return model.belief(evidence.arm(arm));
  }

  /** Whether the arm is left out for now, because its decisions go unanswered. */
  boolean resting(int arm) {
    ArmEvidence seen = evidence.arm(arm);
    return seen.restsDuring == refits || (seen.restsDuring >= 0 && seen.open > 0);
  }
}
