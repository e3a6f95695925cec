package dev.soar.experiment.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.soar.model.internal.Readings;
import dev.soar.serde.internal.Inputs;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.MemoryRows;
import dev.soar.testing.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class ExperimentTest {
  private static final List<String> POLICIES =
      List.of(
          "'policy':'soar'",
          "'policy':'soar-thompson','floor':0.01",
          "'policy':'soar','halfLife':50",
          "'policy':'soar-paper','paper':{'horizon':9999,'noiseBound':3,'cStar':1,'nu':1,'tauP':5,'alpha':2,'beta':3}");

  @Property(tries = 40, seed = "11")
  void shouldDecideTheSameWhenRestartedBetweenAnyTwoEvents(
      @ForAll long seed, @ForAll @IntRange(max = 3) int policy) {
    Life steady = new Life(seed, policy);
    Life restarted = new Life(seed, policy);

    for (int event = 0; event < 400; event++) {
      steady.step();
      restarted.step();
      restarted.restart();
    }

    assertThat(restarted.log).hasSizeGreaterThan(200).isEqualTo(steady.log);
    assertThat(restarted.experiment.status()).isEqualTo(steady.experiment.status());
  }

  @Property(tries = 40, seed = "12")
  void shouldSettleEveryDecisionOnceAndNoneLate(
      @ForAll long seed, @ForAll @IntRange(max = 3) int policy) {
    Life life = new Life(seed, policy);
    for (int event = 0; event < 600; event++) {
      life.step();
      List<Decision> settled = life.outcomes.stream().map(Outcome::decision).toList();
      if (event % 50 == 0) {
        assertThat(life.issued)
            .filteredOn(it -> it.expiresAt() <= life.now)
            .allMatch(settled::contains);
      }
    }

    List<Outcome> settled = life.outcomes.stream().filter(it -> it.decision() != null).toList();
    assertThat(settled).extracting(Outcome::decision).doesNotHaveDuplicates();
    assertThat(settled)
        .filteredOn(it -> it.kind() == Outcome.Kind.EXPIRED)
        .allMatch(it -> it.settledAt() >= it.decision().expiresAt());
    assertThat(life.experiment.status().open()).isEqualTo(life.issued.size() - settled.size());
  }

  @Test
  void shouldExpireAMillionDecisionsInBoundedSteps() {
    MemoryRows rows = new MemoryRows();
    Experiment experiment =
        Experiment.start(definition("'arms':['a','b'],'timeout':'1h'"), 1, rows);
    for (int request = 0; request < 1_000_000; request++) {
      experiment.request(
          new Event.Request("e", "r" + request, null, null, null), request / 1_000, decision -> {});
    }

    int calls = 0;
    for (long now = 7_200_000; experiment.wakeAt() <= now; calls++) {
      assertThat(experiment.advance(now, 256, decision -> {})).isLessThanOrEqualTo(256);
    }

    assertThat(experiment.status().expired()).isEqualTo(1_000_000);
    assertThat(calls)
        .as("a million expiries and a million requests to forget")
        .isBetween(7_812, 7_815);
    experiment.save(new ByteWriter());
    assertThat(rows.scan(Table.OPEN_DECISIONS.key(0), 1)).isEmpty();
    assertThat(rows.scan(Table.REQUESTS.key(""), 1)).isEmpty();
  }

  @Test
  void shouldRefuseMoreArmsOverItsLifeThanTheLimit() {
    Experiment experiment = Experiment.start(generation(0), 1, new MemoryRows());
    for (int generation = 1; generation < 5; generation++) {
      experiment.redefine(generation(generation));
    }

    assertThatThrownBy(() -> experiment.redefine(generation(5)))
        .hasMessageContaining("50000 arms over its life");
    assertThat(experiment.definition()).isEqualTo(generation(4));
  }

  /** At least once, a crash can leave the rows a little ahead of the header. */
  @Test
  void shouldKeepItsLoopFullWhenItsRowsAreAheadOfItsHeader() {
    MemoryRows rows = new MemoryRows();
    Experiment experiment = Experiment.start(definition("'arms':['a','b'],'inFlight':40"), 1, rows);
    List<Decision> open = new ArrayList<>();
    experiment.advance(0, 100, open::add);
    ByteWriter out = new ByteWriter();
    experiment.save(out);
    byte[] staleHeader = out.finish();
    for (int answered = 0; answered < 30; answered++) {
      experiment.reward(open.get(answered), Readings.of(answered), 1, open::add);
      experiment.advance(1, 100, open::add);
    }
    experiment.save(out);

    Experiment recovered = Experiment.load(1, new ByteReader(staleHeader), rows);
    recovered.advance(2, 1_000, decision -> {});
    open.clear();
    recovered.advance(60_000, 1_000, open::add);

    assertThat(open).hasSize(40);
    assertThat(recovered.status().open()).isEqualTo(40);
  }

  private static Definition generation(int number) {
    List<String> arms = new ArrayList<>();
    for (int arm = 0; arm < 10_000; arm++) {
      arms.add(number + "-" + arm);
    }
    return Definition.of("e", arms, List.of("s"));
  }

  private static Definition definition(String keys) {
    return Inputs.definition(Json.experiment("{'id':'e'," + keys + "}"));
  }

  /** An experiment under a seeded stream of every kind of event. */
  private static final class Life implements Output {
    final List<Object> log = new ArrayList<>();
    final List<Decision> issued = new ArrayList<>();
    final List<Outcome> outcomes = new ArrayList<>();
    private final MemoryRows rows = new MemoryRows();
    private final Random random;
    private final int policy;
    Experiment experiment;
    long now;

    Life(long seed, int policy) {
      this.policy = policy;
      random = new Random(seed);
      experiment = Experiment.start(redefinition(), 5, rows);
    }

    void step() {
      now += random.nextInt(40);
      try {
        int kind = random.nextInt(40);
        if (kind == 0) {
          experiment.redefine(redefinition());
        } else if (kind < 10) {
          String unit = random.nextBoolean() ? "u" + random.nextInt(5) : null;
          List<String> arms = random.nextBoolean() ? List.of("a", "c", "d") : null;
          experiment.request(
              new Event.Request("e", "r" + random.nextInt(300), arms, null, unit), now, this);
        } else if (kind < 13 || issued.isEmpty()) {
          experiment.reward(
              Event.Reward.unsolicited("e", "b", "s" + random.nextInt(3), random.nextGaussian()),
              now,
              this);
        } else {
          Decision recent = issued.get(Math.max(0, issued.size() - 1 - random.nextInt(25)));
          experiment.reward(
              Event.Reward.answering(recent, recent.arm().slot() + random.nextGaussian()),
              now,
              this);
        }
      } catch (Refusal refusal) {
        log.add(refusal.getMessage());
      }
      experiment.advance(now, Integer.MAX_VALUE, this);
    }

    void restart() {
      ByteWriter header = new ByteWriter();
      experiment.save(header);
      ByteReader saved = new ByteReader(header.finish());
      experiment = Experiment.load(5, saved, rows);
      saved.readSections();
    }

    @Override
    public void decided(Decision decision) {
      issued.add(decision);
      log.add(decision);
    }

    @Override
    public void settled(Outcome outcome) {
      outcomes.add(outcome);
      log.add(outcome);
    }

    private Definition redefinition() {
      return definition(
          "'arms':[%s],'sources':[%s],'inFlight':%d,'timeout':'%dms','stickyFor':'1s',%s"
              .formatted(
                  random.nextBoolean() ? "'a','b','c'" : "'d','b','a'",
                  random.nextBoolean() ? "'s0','s1'" : "'s1','s2','s0'",
                  1 + random.nextInt(30),
                  100 + random.nextInt(2_000),
                  POLICIES.get(policy)));
    }
  }
}
