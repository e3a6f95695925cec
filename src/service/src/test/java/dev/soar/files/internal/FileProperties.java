package dev.soar.files.internal;

import static dev.soar.testing.Fuzzing.SEED;
import static dev.soar.testing.Fuzzing.damaged;
import static dev.soar.testing.Fuzzing.withinBounds;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.testing.Json;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.zip.GZIPOutputStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tuple;
import net.jqwik.api.lifecycle.AfterProperty;
import net.jqwik.api.lifecycle.BeforeProperty;
import net.jqwik.api.statistics.Statistics;
import net.jqwik.api.statistics.StatisticsReport;
import org.apache.kafka.common.utils.Utils;

/**
 * Any file is read, or refused by name, in bounded time and memory. Another exception would show
 * the user a stack trace.
 */
@StatisticsReport(onFailureOnly = true)
abstract class FileProperties {
  private static final ReadOptions OPTIONS = ReadOptions.guessing(note -> {});

  private Path folder;

  @SuppressWarnings("ArrayRecordComponent") // Written and never compared.
  record Upload(String name, byte[] bytes) {
    @Override
    public String toString() {
      return name + ": " + new String(bytes, UTF_8);
    }
  }

  @BeforeProperty
  void createFolder() throws IOException {
    folder = Files.createTempDirectory("soar-fuzz");
  }

  @AfterProperty
  void deleteFolder() throws IOException {
    Utils.delete(folder.toFile());
  }

  @Property(seed = SEED)
  void shouldReadOrRefuseRatings(@ForAll("tables") Upload upload) throws IOException {
    check(upload, file -> WorldFile.read(file, OPTIONS));
  }

  @Property(seed = SEED)
  void shouldReadOrRefuseScenarios(@ForAll("scenarios") Upload upload) throws IOException {
    check(upload, file -> WorldFile.read(file, OPTIONS));
  }

  @Property(seed = SEED)
  void shouldReadOrRefuseDefinitions(@ForAll("definitions") Upload upload) throws IOException {
    check(upload, file -> ExperimentFile.read(file, OPTIONS));
  }

  @Property(seed = SEED)
  void shouldReadOrRefuseOutcomes(@ForAll("outcomes") Upload upload) throws IOException {
    check(upload, file -> OutcomeFile.read(file, OPTIONS, null, outcome -> {}));
  }

  @Provide
  Arbitrary<Upload> tables() {
    return Arbitraries.oneOf(
        copiesOf("long.csv", "Title\narm,source,reward\na,s,1.5\n'b, c',t,-2e1\na,t,50%\n"),
        copiesOf("counts.csv", "variant,visitors,conversions\nA,1000,120\nB,2000,100\n"),
        copiesOf("log.csv", "time,north\n,C\n2024-10-11 13:10,8.4\n2024-10-11 13:00,-9999\n"),
        copiesOf("u.data", "7\t21\t3\t880000001\n8\t22\t4\t880000002\n"),
        copiesOf(
            "r.jsonl",
            "{'arm':'a','by':{'user':7},'reward':1}\n{'arm':'b','by':{'user':7},'reward':true}\n"),
        copiesOf("wide.csv", "film;r1;r2;Mean\na;1,5;2;3\nb;;(4);1\nTotal;1;2;3\n"));
  }

  @Provide
  Arbitrary<Upload> scenarios() {
    return Arbitraries.oneOf(
        copiesOf(
            "s.yaml",
            "rounds: 10\nmeans: [1, 2]\nsources:\n  - variance: 2\n    stuckAt: 1\n  - {}\ndelay: 3\n"),
        copiesOf("s.json", "{'rounds':10,'means':[0.1,0.2],'sources':[{}],'rewards':'bernoulli'}"));
  }

  @Provide
  Arbitrary<Upload> definitions() {
    String definition =
        "{'id': 'e','arms': ['a','b'],'sources': ['s',{'id': 't','cost': 2}],'timeout': '1m30s','inFlight': 2,"
            + "'policy': 'soar-paper','paper': {'horizon': 900,'noiseBound': 1,'cStar': 1,'nu': 1,'tauP': 5,'alpha': 2,'beta': 2,'fourthMoments': [1,2]}}";
    return Arbitraries.oneOf(copiesOf("e.json", definition), copiesOf("e.yaml", definition));
  }

  @Provide
  Arbitrary<Upload> outcomes() {
    return Arbitraries.oneOf(
        copiesOf(
            "o.csv",
            """
            experiment,result,arm,value,decisionId,round,probability,reason,choices,eligibleArms,unit
            e,rewarded,a,1.5,d-1,1,0.5,explore,2,'[''a'',''b'']',u
            """),
        copiesOf(
            "o.jsonl",
            "{'experiment':'e','result':'rewarded','arm':'a','source':'s','value':1.5,'count':1,'cost':1,"
                + "'decisionId':'d-1','round':1,'probability':0.5,'settledAt':1}\n"));
  }

  private static Arbitrary<Upload> copiesOf(String name, String singleQuoted) {
    byte[] valid = Json.bytes(singleQuoted);
    return Arbitraries.frequencyOf(
        Tuple.of(8, damaged(valid, 0).map(bytes -> new Upload(name, bytes))),
        Tuple.of(
            1,
            damaged(Json.text(singleQuoted).getBytes(UTF_16), 0)
                .map(bytes -> new Upload(name, bytes))),
        Tuple.of(1, damaged(gzip(valid), 2).map(bytes -> new Upload(name + ".gz", bytes))));
  }

  private void check(Upload upload, Consumer<Path> reader) throws IOException {
    Path file = Files.write(folder.resolve(upload.name), upload.bytes);
    AtomicBoolean read = new AtomicBoolean();
    withinBounds(
        () -> {
          try {
            reader.accept(file);
            read.set(true);
          } catch (IllegalArgumentException refused) {
            assertThat(refused).hasMessageContaining(upload.name);
          }
        });
    // Guards against a sample that is not valid to begin with.
    String sample = upload.name.replace(".gz", "");
    Statistics.label(sample).collect(read.get());
    Statistics.label(sample)
        .coverage(
            coverage -> {
              coverage.check(true).count(count -> count > 0);
              coverage.check(false).count(count -> count > 0);
            });
  }

  private static byte[] gzip(byte[] bytes) {
    ByteArrayOutputStream zipped = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(zipped)) {
      out.write(bytes);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return zipped.toByteArray();
  }
}
