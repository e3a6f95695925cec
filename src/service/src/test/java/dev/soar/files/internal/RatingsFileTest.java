package dev.soar.files.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.soar.avro.Experiment;
import dev.soar.testing.Json;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class RatingsFileTest {
  private static final List<String> CLEAN =
      List.of("Amélie|ann|4.5", "Amélie|bo|3.0", "Up|ann|1200.25");
  private static final String PLAIN =
      "arm,source,reward\nAmélie,ann,4.5\nAmélie,bo,3\nUp,ann,1200.25\n";

  @TempDir Path folder;
  private final List<String> notes = new ArrayList<>();

  static Stream<String> sameRatings() {
    return Stream.of(
        PLAIN,
        PLAIN.replace("\n", "\r\n"),
        PLAIN.replace("\n", "\r").strip(),
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", " | "),
        "sep=;\n" + PLAIN.replace(",", ";"),
        " ARM ;Source;Reward (stars)\nAmélie;ann;4,5\nAmélie;bo;3\nUp;ann;1.200,25\n",
        "arm,source,reward\n\"Amélie\", \"ann\",\"4,5\"\nAmélie,bo,+3\nUp,ann,\"1\u00A0200,25\"\n",
        "Film night,,\nExported,2026-01-01,\n,,\n" + PLAIN + "\n,,\nSource: the club\n",
        "userId,movieId,rating,timestamp\nann,Amélie,4.5,1\nbo,Amélie,3,2\nann,Up,\"1,200.25\",3\nbo,Up,NA,4\n",
        "arm,source,reward\nAmélie,ann,4.5\narm,source,reward\nAmélie,bo,3\nUp,bo,\nUp,ann,1.20025e3\n",
        "Ratings\n\nfilm,ann,bo,Average\nAmélie,4.5,3,3.75\nUp,1200.25,,1200.25\nTotal,1204.75,3,\n",
        PLAIN + "Total,,1207.75\n,Average,402.58\n",
        ",ann,bo\nAmélie,4.5,3\nUp,1200.25,n/a\n",
        "rater,Amélie,Up\nann,4.5,1200.25\nbo,3,\n");
  }

  @ParameterizedTest
  @MethodSource("sameRatings")
  void shouldGiveTheCleanFilesResult(String text) throws IOException {
    assertThat(read(text.getBytes(UTF_8), ReadOptions.guessing(notes::add)))
        .containsExactlyInAnyOrderElementsOf(CLEAN);
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,true",
    "UTF-16LE,true",
    "UTF-16BE,true",
    "UTF-32LE,true",
    "UTF-16LE,false",
    "UTF-16BE,false"
  })
  void shouldReadUnicodeWithoutBeingTold(String encoding, boolean marked) throws IOException {
    assertThat(
            read(
                ((marked ? "\uFEFF" : "") + PLAIN).getBytes(Charset.forName(encoding)),
                ReadOptions.guessing(notes::add)))
        .isEqualTo(CLEAN);
    assertThat(notes).isEmpty();
  }

  @Test
  void shouldSayWhenItAssumesACodePageAndTakeAnother() throws IOException {
    Charset cyrillic = Charset.forName("windows-1251");

    assertThat(
            read(PLAIN.getBytes(Charset.forName("windows-1252")), ReadOptions.guessing(notes::add)))
        .isEqualTo(CLEAN);
    assertThat(notes).singleElement().asString().contains("windows-1252", "--encoding");
    assertThat(
            read(
                "arm,reward\nМир,1".getBytes(cyrillic),
                new ReadOptions(cyrillic, null, Flags.NONE, notes::add)))
        .containsExactly("Мир|default|1.0");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      value = {
        "arm,source,reward/a,s,1/b,s,high # line 3: \"high\" is not a number",
        "arm,source,reward/a,s,4,5 # line 2: it has 4 cells",
        "arm,source,reward/a,s,1/,s,2 # line 3: the arm must not be blank",
        "arm,source,reward/a,s,1e99 # line 2: \"1e99\" is past the limit",
        "arm,source,reward/\"a,s,1/b,s,2 # line 2: a quote opens here",
        "arm;source;reward/a;s;1.250 # line 2: \"1.250\" may have a decimal mark or a thousands mark",
        "arm;source;reward/a;s;1,5/b;s;2.5 # line 3: \"2.5\" does not use the file's decimal mark",
        "arm,source,score,rating/a,s,1,2 # line 1: more than one column could be the reward",
        "arm,booth,reward/a,s,1 # --source-column",
        "kind,booth,yum/a,1,90/a,2,85 # --reward-column",
        "a,s1,3/b,s2,4 # expected a header",
        "arm,source,reward/a,s,1/b,s,\u00002 # line 3: it has a zero byte",
        "arm,source,reward # no ratings"
      })
  void shouldGiveTheLineAndTheCause(String lines, String message) {
    assertThatThrownBy(
            () -> read(lines.replace('/', '\n').getBytes(UTF_8), ReadOptions.guessing(notes::add)))
        .isInstanceOf(BadFile.class)
        .hasMessageContaining(message);
  }

  @Test
  void shouldTakeTheColumnsAndTheMarkThatFlagsName() throws IOException {
    ReadOptions flags =
        new ReadOptions(
            null,
            ',',
            Flags.NONE
                .with(Flag.ARM_COLUMN, "Wine")
                .with(Flag.SOURCE_COLUMN, "taster")
                .with(Flag.REWARD_COLUMN, "points"),
            notes::add);

    assertThat(read("wine;taster;points;score\na;1;1.250;7\n".getBytes(UTF_8), flags))
        .containsExactly("a|1|1250.0");
  }

  @Test
  void shouldImportTheSameRatingsAsTheSameBatchInAnyOrder() throws IOException {
    Experiment experiment = Json.experiment("{'id':'e','arms':['a','b'],'sources':['s']}");
    Path one =
        Files.writeString(folder.resolve("one.csv"), "arm,source,reward\na,s,1\nb,s,2\nb,s,2\n");
    Path two = Files.writeString(folder.resolve("two.csv"), "reward;arm\n2;b\n1;a\n2;b\n");
    Path stranger = Files.writeString(folder.resolve("three.csv"), "arm,reward\na,1\nc,2\n");
    ReadOptions options = ReadOptions.guessing(notes::add);

    assertThat(WarmStart.read(one, options).rewardsFor(experiment))
        .hasSize(3)
        .isEqualTo(WarmStart.read(two, options).rewardsFor(experiment));
    assertThatThrownBy(() -> WarmStart.read(stranger, options).rewardsFor(experiment))
        .hasMessageContaining("line 3: arm \"c\" is not in experiment \"e\" (arms: a, b)");
  }

  @Test
  void shouldMatchNamesInAnyCaseOrUnicodeFormUnlessThatIsAmbiguous() throws IOException {
    Experiment experiment =
        Json.experiment("{'id':'e','arms':['Amélie','Total','up','UP'],'sources':['ann']}");
    Path loose =
        Files.writeString(
            folder.resolve("loose.csv"),
            "arm,source,reward\nAME\u0301LIE,Ann,1\nUP,ann,2\nTotal,ann,3\n");
    Path ambiguous = Files.writeString(folder.resolve("ambiguous.csv"), "arm,reward\nUp,1\n");
    ReadOptions options = ReadOptions.guessing(notes::add);

    assertThat(WarmStart.read(loose, options).rewardsFor(experiment))
        .extracting(reward -> reward.getArm() + "|" + reward.getSource())
        .containsExactlyInAnyOrder("Amélie|ann", "UP|ann", "Total|ann");
    assertThatThrownBy(() -> WarmStart.read(ambiguous, options).rewardsFor(experiment))
        .hasMessageContaining("arm \"Up\" is not in experiment");
  }

  private List<String> read(byte[] bytes, ReadOptions options) throws IOException {
    return RatingsFile.read(Files.write(folder.resolve("ratings.csv"), bytes), options)
        .rows()
        .stream()
        .map(it -> it.arm() + "|" + it.source() + "|" + it.reward())
        .toList();
  }
}
