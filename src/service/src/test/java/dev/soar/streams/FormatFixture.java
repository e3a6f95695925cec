package dev.soar.streams;

import static java.time.Duration.ofSeconds;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.soar.avro.Decision;
import dev.soar.avro.SlateEntry;
import dev.soar.bandit.Bandit;
import dev.soar.local.internal.EmbeddedRegistry;
import dev.soar.serde.internal.JsonWriter;
import dev.soar.testing.Avro;
import dev.soar.testing.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.KeyValue;

/** Writes this release's stored bytes, with every kind of row among them, for later releases. */
final class FormatFixture {
  /** How long after {@link Driver#START} the bytes were taken. */
  static final Duration AGE = ofSeconds(10);

  private static final List<String> DEFINITIONS =
      List.of(
          "{'id':'river','arms':['south','north'],'sources':['p1',{'id':'p2','cost':3},'frozen'],'inFlight':40,'timeout':'1h','halfLife':5000,'budget':1e6,'minReward':-1e4,'seed':1}",
          "{'id':'shop','arms':['a','b'],'policy':'soar-thompson','floor':0.1,'missingReward':0,'goal':'minimize','timeout':'1h','seed':2}",
          "{'id':'test','arms':['a','b'],'policy':'soar-thompson','floor':0.2,'missingReward':0,'timeout':'1h','seed':4,'control':'a','holdout':0.2,'combine':'sum','metrics':[{'id':'m','goal':'minimize','tolerance':1}],'payloads':{'b':{'on':true}},'currency':'EUR'}",
          "{'id':'fleet','arms':['north'],'goal':'monitor','sources':[{'id':'n1','arms':['north']},{'id':'lab','cost':20}],'reference':'lab','discover':true,'staleAfter':'10m','inFlight':3,'timeout':'1h'}",
          "{'id':'ads','arms':[{'id':'a','features':{'size':1}},{'id':'b','features':{'size':2}}],'sources':['s','t'],'policy':'soar-contextual','floor':0.1,'timeout':'1h','seed':5}",
          "{'id':'lists','arms':['a','b','c'],'slate':2,'timeout':'1h','seed':6}",
          "{'id':'pairs','arms':['a','b','c'],'sources':['s','t'],'feedback':'comparison','timeout':'1h','seed':7}",
          "{'id':'paper','arms':['a','b'],'sources':['s','t'],'inFlight':1,'timeout':'1h','policy':'soar-paper','paper':{'horizon':999,'noiseBound':3,'cStar':1,'nu':1,'tauP':5,'alpha':2,'beta':3}}",
          "{'id':'crowd','arms':['a','b'],'sources':[%s],'inFlight':2,'timeout':'1h','seed':3}"
              .formatted(
                  IntStream.range(0, 40)
                      .mapToObj(it -> "'r" + it + "'")
                      .collect(Collectors.joining(","))));

  private FormatFixture() {}

  static void write(Path format) throws IOException {
    Path scratch = Files.createTempDirectory("soar-fixture");
    Files.createDirectories(format.resolve("schemas"));
    try (Stream<Path> schemas = Files.list(Path.of("schemas"));
        EmbeddedRegistry registry = EmbeddedRegistry.start(format.resolve("schemas.json"), 0)) {
      for (Path schema : schemas.toList()) {
        Files.copy(schema, format.resolve("schemas").resolve(schema.getFileName()));
      }
      Avro.register(registry.url(), "readings", Avro.SMALL_REWARD);
    }
    try (Driver soar = new Driver(scratch.resolve("store"))) {
      Files.writeString(format.resolve("expected.json"), live(soar).toString() + "\n");
      writeRows(format.resolve("store.hex"), soar.rows());
    }
    try (Driver soar = new Driver(scratch.resolve("inbox"))) {
      soar.define("{'id':'e','arms':['a','b']}");
      soar.reward(
          "{'experiment':'e','arm':'a','value':2.5,'count':4,'variance':1,'batch':'b','sequence':1}");
      soar.request(
          "{'experiment':'e','requestId':'r','eligibleArms':['b'],'eligibleSources':['default'],'unit':'u'}");
      soar.reward("garbage");
      soar.delete("e");
      writeRows(format.resolve("inbox.hex"), soar.inbox());
    }
    Utils.delete(scratch.toFile());
  }

  private static ObjectNode live(Driver soar) {
    ObjectNode expected = JsonNodeFactory.instance.objectNode();
    soar.define(
        "{'id':'river','arms':['removed','north'],'sources':['p1'],'inFlight':1,'rounds':1,'timeout':'1s'}");
    expected.put("expiredId", soar.decisions().get(0).getDecisionId());
    soar.pass(ofSeconds(5));
    DEFINITIONS.forEach(soar::define);
    DEFINITIONS.forEach(it -> expected.withArray("definitions").add(Json.parse(Json.text(it))));
    Random random = new Random(1);
    for (int trip = 0; trip < 40; trip++) {
      soar.request(
          "{'experiment':'shop','requestId':'%s','unit':'%s','eligibleArms':['a','b']}"
              .formatted(trip == 0 ? "first" : trip, trip % 20 == 0 ? "regular" : trip));
      soar.reward(
          "{'experiment':'fleet','arm':'south','source':'s1','value':%s}"
              .formatted(random.nextGaussian()));
      for (Decision decision : soar.decisions()) {
        if ("first".equals(decision.getRequestId())) {
          expected.set("first", JsonWriter.toTree(decision));
        }
        double reading =
            random.nextInt(300) == 0
                ? -9_999
                : decision.getArm().charAt(0) % 2 + random.nextGaussian();
        soar.reward(decision, decision.getSource().equals("frozen") ? 0.4 : reading);
      }
    }
    soar.reward(
        "{'experiment':'river','arm':'north','source':'p1','value':1,'batch':'b','sequence':3}");
    soar.decisions().forEach(open -> expected.withArray("open").add(JsonWriter.toTree(open)));
    abTest(soar, random);
    severalKinds(soar, random, expected.withArray("alsoOpen"));
    for (String id :
        List.of("river", "shop", "paper", "crowd", "test", "fleet", "ads", "lists", "pairs")) {
      expected.withObjectProperty("statuses").set(id, JsonWriter.toTree(soar.status(id)));
    }
    expected.put("bandit", savedBandit());
    soar.reward("{'experiment':'late','arm':'a','value':1}");
    soar.define("{'id':'deleted','arms':['a']}");
    soar.delete("deleted");
    return expected;
  }

  /**
   * Leaves open windows, a barred arm, event ids, exposures and a reward that waits for its unit.
   */
  private static void abTest(Driver soar, Random random) {
    for (int unit = 0; unit < 120; unit++) {
      soar.request("{'experiment':'test','requestId':'t%1$d','unit':'u%1$d'}".formatted(unit));
      double slowdown = soar.decisions().get(0).getArm().equals("b") ? 50 : 0;
      soar.reward(
          "{'experiment':'test','unit':'u%d','metric':'m','value':%s}"
              .formatted(unit, slowdown + random.nextGaussian()));
      if (unit % 9 == 0) {
        soar.reward(
            "{'experiment':'test','unit':'u%1$d','value':3,'eventId':'o%1$d'}".formatted(unit));
      }
    }
    soar.request("{'experiment':'test','unit':'shown','arm':'a','probability':0.5}");
    soar.reward("{'experiment':'test','unit':'early','value':5}");
  }

  /**
   * Leaves a checkpoint with a journal after it, a half-answered list, and an open decision of each
   * kind.
   */
  private static void severalKinds(Driver soar, Random random, ArrayNode open) {
    for (String id : List.of("ads", "lists", "pairs")) {
      for (int round = id.equals("ads") ? 320 : 60; round >= 0; round--) {
        if (round == 20) {
          forceCheckpoint(soar, id);
        }
        int size = random.nextInt(2);
        soar.request(
            "{'experiment':'%s','requestId':'k%d','context':{'size':%d,'tags':['x']}}"
                .formatted(id, round, size));
        Decision decision = soar.decisions().get(0);
        List<String> arms =
            decision.getSlate() == null
                ? List.of(decision.getArm())
                : decision.getSlate().stream().map(SlateEntry::getArm).toList();
        for (String arm : arms) {
          String reward =
              "{'experiment':'%s','decisionId':'%s','arm':'%s','value':%d}"
                  .formatted(
                      id,
                      decision.getDecisionId(),
                      arm,
                      random.nextDouble() < (arm.charAt(0) % 2 == size ? 0.8 : 0.2) ? 1 : 0);
          if (round == 0 && arm.equals(decision.getArm())) {
            open.add(reward);
          } else {
            soar.reward(reward);
          }
        }
      }
    }
  }

  /** A changed definition has the whole model written. It is then changed back. */
  private static void forceCheckpoint(Driver soar, String id) {
    String definition =
        DEFINITIONS.stream().filter(it -> it.contains("'id':'" + id + "'")).findAny().orElseThrow();
    soar.define(definition.replace("'1h'", "'2h'"));
    soar.define(definition);
  }

  private static String savedBandit() {
    Bandit bandit =
        Bandit.start(dev.soar.bandit.Settings.arms("a", "b").seed(1), () -> Driver.START);
    bandit.reward(dev.soar.bandit.Reward.forArm("b", 2).summaryOf(10, 1));
    bandit.decide();
    return HexFormat.of().formatHex(bandit.toBytes());
  }

  private static void writeRows(Path file, List<KeyValue<Bytes, byte[]>> rows) throws IOException {
    Files.write(file, HexRows.lines(rows));
  }
}
