package dev.soar.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.soar.avro.Decision;
import dev.soar.avro.DecisionRequest;
import dev.soar.avro.Outcome;
import dev.soar.avro.Reject;
import dev.soar.feeds.internal.Feed;
import dev.soar.feeds.internal.FeedFile;
import dev.soar.feeds.internal.FeedRecord;
import dev.soar.feeds.internal.Mapped;
import dev.soar.feeds.internal.Mapper;
import dev.soar.local.internal.EmbeddedRegistry;
import dev.soar.serde.internal.JsonReader;
import dev.soar.testing.Avro;
import dev.soar.testing.Json;
import dev.soar.topics.internal.SoarConfig;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class FeedsTest extends TopologyStory {
  private static final String ORDERS =
      """
      - topic: orders
        as: reward
        where: {/status: [paid, 007]}
        each: /items
        fields:
          experiment: [river, other]
          arm: {from: ./site, map: {N: north, S: south}}
          source: {from: $header/probe, default: p1}
          value: ./price
          eventId: $key/id
      """;

  static Stream<Arguments> recipes() throws IOException {
    String manual = Files.readString(Path.of("docs/feeds.md"));
    List<Arguments> recipes =
        Pattern.compile(
                "(?s)### ([^\\n]+).*?```yaml\\n(- topic: (\\S+).*?)```.*?```json\\n(.*?)```")
            .matcher(manual)
            .results()
            .map(
                found ->
                    Arguments.of(found.group(1), found.group(2), found.group(3), found.group(4)))
            .toList();
    assertThat(recipes).hasSize(4);
    return recipes.stream();
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("recipes")
  void shouldLearnFromEachRecipeInTheManual(String name, String feeds, String topic, String record)
      throws IOException {
    startWith(feeds);
    soar.feed(topic, "river/north", record.getBytes(UTF_8), new RecordHeaders());

    assertThat(soar.rejects()).isEmpty();
    assertThat(soar.outcomes())
        .extracting(Outcome::getArm, Outcome::getSource, Outcome::getValue)
        .containsExactly(tuple("north", "p1", 8.4));
  }

  @Test
  void shouldMakeAnEventOfEachElementForEachExperimentAndCountARetryOnce() throws IOException {
    startWith(ORDERS);
    soar.define("{'id':'other','arms':['north','south'],'sources':['p1','p2']}");
    String order = "{'status':'paid','items':[{'site':'N','price':'2.5'},{'site':'S','price':4}]}";
    soar.feed(
        "orders",
        Json.text("{'id':1}"),
        Json.bytes(order),
        new RecordHeaders().add("probe", "p2".getBytes(UTF_8)));
    send("{'id':2}", order.replace("paid", "cancelled"));
    send("{'id':3}", "{'status':'007','items':[{'site':'N','price':1}]}");
    soar.feed("orders", "4", null, new RecordHeaders());

    assertThat(soar.rejects()).isEmpty();
    assertThat(soar.outcomes())
        .filteredOn(it -> it.getExperiment().equals("other"))
        .extracting(Outcome::getArm, Outcome::getSource, Outcome::getValue)
        .containsExactly(
            tuple("north", "p2", 2.5), tuple("south", "p2", 4.0), tuple("north", "p1", 1.0));
    send("{'id':1}", order);
    assertThat(soar.rejects()).hasSize(4).extracting(Reject::getCause).containsOnly("duplicate");
  }

  @Test
  void shouldServeRequestsAndJoinExposuresAndOrdersFromOneTopic() throws IOException {
    startWith(
        """
        - {topic: orders, as: request, where: {/type: visit}, fields: {experiment: shop, unit: /userId}}
        - {topic: orders, as: exposure, where: {/type: shown}, fields: {experiment: shop, unit: $key, arm: /variant}}
        - {topic: orders, as: reward, where: {/type: order}, fields: {experiment: shop, unit: /userId, value: $timestamp}}
        """);
    soar.define("{'id':'shop','arms':['a','b']}");
    send(null, "{'type':'visit','userId':7}\n{'type':'visit','userId':7}");
    send("'u8'", "{'type':'shown','variant':'b'}");
    send(null, "{'type':'order','userId':'u8'}");

    assertThat(soar.decisions())
        .extracting(Decision::getUnit, Decision::getReason)
        .containsExactly(tuple("7", "first-look"), tuple("7", "sticky"));
    assertThat(soar.outcomes())
        .extracting(Outcome::getArm, Outcome::getValue)
        .containsExactly(tuple("b", (double) Driver.START.toEpochMilli()));
  }

  @Test
  void shouldReadAvroWithADecimalInsideAChangeEvent() throws IOException {
    try (EmbeddedRegistry registry = EmbeddedRegistry.start(folder.resolve("schemas.json"), 0)) {
      startWith(
          "- {topic: orders, as: reward, fields: {experiment: river, arm: north, source: p1, value: /after/total}}",
          "schema.registry.url",
          registry.url());
      String schema =
          Json.text(
              "{'type':'record','name':'Envelope','fields':[{'name':'op','type':'string'},{'name':'after','type':['null',{'type':'map','values':{'type':'bytes','logicalType':'decimal','precision':9,'scale':3}}]}]}");
      soar.feed(
          "orders",
          null,
          Avro.framed(
              Avro.register(registry.url(), "orders-value", schema),
              Avro.body(
                  schema,
                  Map.of(
                      "op",
                      "c",
                      "after",
                      Map.of(
                          "total", ByteBuffer.wrap(BigInteger.valueOf(-12_345).toByteArray()))))),
          new RecordHeaders());

      assertThat(only(soar.outcomes()).getValue()).isEqualTo(-12.345);
    }
  }

  @Test
  void shouldCountARowOnceThroughItsUpdatesAndItsDeletion() throws IOException {
    startWith(
        "- {topic: orders, as: reward, where: {/after/paid: true, /source/table: t}, fields: {experiment: river, arm: north, source: p1, value: /after/total}}");
    send(null, "{'source':{'table':'t'},'op':'c','before':null,'after':{'paid':false,'total':5}}");
    send(
        null,
        "{'source':{'table':'t'},'op':'u','before':{'paid':false,'total':5},'after':{'paid':true,'total':5}}");
    send(
        null,
        "{'source':{'table':'t'},'op':'u','before':{'paid':true,'total':5},'after':{'paid':true,'total':5,'shipped':true}}");
    send(null, "{'source':{'table':'t'},'op':'d','before':{'paid':true,'total':5},'after':null}");
    assertThat(soar.outcomes()).hasSize(1);
    assertThat(soar.rejects()).isEmpty();

    send(null, "{'source':{'table':'t'},'op':'u','before':null,'after':{'paid':true,'total':5}}");
    assertRejected("invalid", "feed \"orders\"", "may repeat a row");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      {'status':'paid'}                                      | each is /items, which is not in the record
      {'status':'paid','items':[{'site':'N'}]}               | value comes from ./price, which is not in the record
      {'status':'paid','items':[{'site':'N','price':null}]}  | ./price, which is null or empty
      {'status':'paid','items':[{'site':'N','price':'$4'}]}  | (value comes from ./price)
      {'status':'paid','items':[{'site':'W','price':1}]}     | is not in its map
      """)
  void shouldNameTheFeedAndThePointerOfWhatCannotBeMapped(String record, String words)
      throws IOException {
    startWith(ORDERS);
    send("{'id':1}", record);

    assertRejected("invalid", "feed \"orders\"", words);
  }

  @Test
  void shouldBoundAFloodOfRejectsAndSayHowManyWerePassedOver() throws IOException {
    startWith(ORDERS);
    IntStream.range(0, 130).forEach(record -> send(null, "garbage"));
    assertThat(soar.rejects()).hasSize(100);

    soar.pass(Duration.ofSeconds(10));
    send(null, "garbage");
    assertRejected("malformed", "30 more");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      as: reward, fields: {experiment: e, unit: customer.id, value: /v}     | a pointer starts with a slash
      as: reward, fields: {experiment: e, unit: /u, value: total}           | fields.value must be a number
      as: reward, fields: {experiment: e, unit: $.u, value: /v}             | must be one of /pointer
      as: reward, fields: {experiment: e, unit: /u, valeu: /v}              | did you mean
      as: reward, fields: {experiment: e, value: /v}                        | needs a decisionId, a unit or an arm
      as: reward, fields: {experiment: e, unit: /u, value: ./v}             | need each
      as: reward, each: /i, fields: {experiment: e, unit: /u, value: /v}    | no field comes from the element
      as: rewards, fields: {}                                               | or exposure, but is
      as: reward, fields: {eventId: {from: /id, default: $offset}}          | default must be a constant
      as: reward, fields: {arm: {from: /b, default: /a}}                    | default must be a constant
      as: reward, fields: {experiment: [e, /a]}                             | holds only constants
      as: exposure, from: yesterday, fields: {}                             | from must be
      as: exposure, where: {status: paid}, fields: {}                       | must be one of /pointer
      as: exposure, as: reward                                              | line 1 repeats
      """)
  void shouldRefuseAFileThatWouldMapWrongly(String keys, String words) {
    assertThatThrownBy(() -> startWith("- {topic: t, " + keys + "}"))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("feeds.yaml")
        .hasMessageContaining(words);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'id':7}",
        "{'id':7,'site':null,'total':null}",
        "{'id':7,'site':'','total':null}"
      })
  void shouldNotTakeAKeyForTheRowAsItWas(String before) throws IOException {
    startWith(
        "- {topic: orders, as: reward, fields: {experiment: river, arm: /site, source: p1, value: /total}}");
    send(null, "{'op':'u','before':" + before + ",'after':{'id':7,'site':'north','total':5}}");

    assertThat(soar.outcomes()).isEmpty();
    assertRejected("invalid", "feed \"orders\"", "may repeat a row");
  }

  @Test
  void shouldCountAWholeRowOnceItsValueIsFilledIn() throws IOException {
    startWith(
        "- {topic: orders, as: reward, fields: {experiment: river, arm: /site, source: p1, value: /total}}");
    send(
        null,
        "{'op':'u','before':{'id':7,'site':'north','total':null},'after':{'id':7,'site':'north','total':5}}");

    assertThat(only(soar.outcomes()).getValue()).isEqualTo(5.0);
  }

  @Test
  void shouldPreferARowsOwnColumnsToDebeziumsEnvelope() throws IOException {
    startWith(
        "- {topic: orders, as: reward, where: {/source: p1, /op: buy, /source/table: t}, fields: {experiment: river, arm: north, source: /source, value: /total}}");
    String row = "{'source':'p1','op':'buy','total':5}";
    send(null, "{'source':{'table':'t'},'op':'c','after':" + row + "}");
    send(null, "{'source':{'table':'t'},'op':'u','before':" + row + ",'after':" + row + "}");

    assertThat(soar.rejects()).isEmpty();
    assertThat(only(soar.outcomes()).getSource()).isEqualTo("p1");
  }

  @Test
  void shouldCountTheItemsThatAnUpdateAddsAndRefuseOneThatItChanges() throws IOException {
    startWith(
        "- {topic: orders, as: reward, each: /items, fields: {experiment: river, arm: ./site, source: p1, value: ./v}}");
    String update =
        "{'op':'u','before':{'id':1,'items':[{'site':'north','v':1}]},'after':{'id':1,'items':[%s]}}";
    send(
        null,
        update.formatted("{'site':'north','v':1},{'site':'north','v':1},{'site':'north','v':2}"));
    assertThat(soar.rejects()).isEmpty();
    assertThat(soar.outcomes()).extracting(Outcome::getValue).containsExactly(1.0, 2.0);

    send(null, update.formatted("{'site':'north','v':9},{'site':'south','v':3}"));
    assertRejected("invalid", "cannot be taken back");
    assertThat(soar.outcomes()).extracting(Outcome::getValue).contains(3.0).doesNotContain(9.0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "$key | Struct{id=7} | 7",
        "$key/id | Struct{shop=a,b,id=7} | 7",
        "$key | 0x0000000000000007 | 7",
        "$key | 0x00000007 | 7",
        "$longkey | 0x0000000001000000 | 16777216"
      })
  void shouldReadTheKeysOfConnectAndOfStreams(String selector, String key, String unit)
      throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("keys.yaml"),
            "- {topic: t, as: request, from: 2026-03-01 00:00:00Z, fields: {experiment: e, unit: "
                + selector
                + "}}");
    Feed feed = only(FeedFile.of(new SoarConfig(Map.of("soar.feeds", file.toString()))));
    byte[] bytes =
        key.startsWith("0x") ? HexFormat.of().parseHex(key.substring(2)) : key.getBytes(UTF_8);
    FeedRecord record =
        new FeedRecord(
            new ConsumerRecord<>("t", 0, 0, bytes, Json.bytes("{}")),
            (headers, value) -> List.of(JsonReader.parse(value)));

    assertThat(feed.startAt()).isEqualTo(Instant.parse("2026-03-01T00:00:00Z").toEpochMilli());
    assertThat(only(new Mapper(feed).map(record)))
        .isInstanceOfSatisfying(
            Mapped.Made.class,
            made -> assertThat(((DecisionRequest) made.record()).getUnit()).isEqualTo(unit));
  }

  private void startWith(String feeds, String... more) throws IOException {
    Map<String, String> settings =
        new HashMap<>(
            Map.of(
                "soar.output.format",
                "json",
                "soar.feeds",
                Files.writeString(folder.resolve("feeds.yaml"), feeds).toString()));
    for (int key = 0; key < more.length; key += 2) {
      settings.put(more[key], more[key + 1]);
    }
    Driver fed = new Driver(folder.resolve("fed"), settings);
    soar.close();
    soar = fed;
    river("");
  }

  private void send(String key, String record) {
    soar.feed(
        "orders", key == null ? null : Json.text(key), Json.bytes(record), new RecordHeaders());
  }
}
