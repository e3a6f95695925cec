package dev.soar.policy.internal;

/**
 * The way into the evidence. It keeps out wild readings and those of frozen sources, unless told to
 * believe everything. Each method returns whether the model must be refitted at once.
 */
final class Screen {
  private final Knowledge knowledge;
  private final Evidence evidence;
  private final WildGate gate = new WildGate();
  final Surprises surprises = new Surprises();

  Screen(Knowledge knowledge) {
    this.knowledge = knowledge;
    evidence = knowledge.evidence;
  }

  /** Learns one reading if it is believed. */
  boolean sift(int armSlot, int sourceSlot, double value) {
    SourceEvidence source = evidence.source(sourceSlot);
    boolean repeat = value == source.repeats.value;
    boolean upset =
        FreezeWatch.observe(
            knowledge,
            armSlot,
            sourceSlot,
            value,
            repeat && !knowledge.roster.rangeChecked && gate.wild(value));
    if (source.quarantined) {
      return upset;
    }
    if (knowledge.roster.rangeChecked) {
      gate.include(value, 0);
    } else {
      upset |= gate.lookBack(evidence, value);
      if (!gate.admits(knowledge, armSlot, sourceSlot, value, repeat)) {
        return upset;
      }
    }
    surprises.observe(knowledge, armSlot, sourceSlot, value);
    merge(armSlot, sourceSlot, 1, value, 0);
    source.repeats.learned(armSlot);
    return upset || surprises.worldChanged();
  }

  /** Learns readings as they are. A summary cannot be sifted. */
  boolean believe(int armSlot, int sourceSlot, Readings readings) {
    double count = (double) readings.count();
    double squares = readings.variance() * (count - 1);
    gate.include(readings.mean(), Math.sqrt(squares));
    merge(armSlot, sourceSlot, count, readings.mean(), squares);
    return FreezeWatch.release(evidence.editSource(sourceSlot));
  }

  /** Replaces a reading. Either value may be one that is not believed. */
  boolean revise(int armSlot, int sourceSlot, double learned, double revised, boolean sifting) {
    SourceEvidence source = evidence.editSource(sourceSlot);
    ArmEvidence arm = evidence.arm(armSlot);
    int cell = arm.find(sourceSlot);
    boolean gated = sifting && !knowledge.roster.rangeChecked;
    boolean held =
        cell >= 0
            && arm.count(cell) >= 1
            && !(gated && gate.wild(learned))
            && !(source.quarantined && learned == source.repeats.value);
    boolean upset = gated && gate.lookBack(evidence, revised);
    if (!(gated && gate.wild(revised))) {
      gate.include(revised, 0);
      merge(armSlot, sourceSlot, 1, revised, 0);
    }
    if (held && !upset) {
      merge(armSlot, sourceSlot, -1, learned, 0);
    }
    // Its run no longer says what is in the evidence, and the source is plainly alive.
    return FreezeWatch.release(source) || upset;
  }

  private void merge(int armSlot, int sourceSlot, double count, double mean, double squares) {
    ArmEvidence arm = evidence.editArm(armSlot);
    arm.merge(evidence.cellOf(arm, sourceSlot), count, mean, squares);
  }

  void write(ByteWriter out) {
    gate.write(out);
    surprises.write(out);
  }

  void read(ByteReader in) {
    gate.read(in);
    surprises.read(in);
  }
}
