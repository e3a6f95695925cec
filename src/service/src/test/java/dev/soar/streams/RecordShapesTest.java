package dev.soar.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.soar.avro.Decision;
import dev.soar.avro.Outcome;
import dev.soar.local.internal.EmbeddedRegistry;
import dev.soar.testing.Avro;
import dev.soar.testing.Json;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.json.JsonConverter;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Our own topics, fed with records as other tools write them. */
class RecordShapesTest extends TopologyStory {
  private EmbeddedRegistry registry;
  private Decision open;

  @Override
  @BeforeEach
  void start() throws IOException {
    registry = EmbeddedRegistry.start(folder.resolve("schemas.json"), 0);
    soar = new Driver(folder, Map.of("schema.registry.url", registry.url()));
    soar.define("{'id':'river','arms':['a','b','1'],'sources':['s1']}");
    open = ask("");
  }

  @AfterEach
  void stopRegistry() {
    registry.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      4.5 | {@,'value':4.5,'country':'SE','variant':'x'}
      4.5 | {'EXPERIMENT':'river','DECISIONID':'#','VALUE':4.5}
      4.5 | {'Experiment':'river','decision-id':'#','value':4.5,'Value':9}
      4.5 | {@,'value':' 4.5'}
      1   | {@,'value':true}
      0   | {@,'value':'False'}
      4.5 | {'experiment':'river','decisionId':{'string':'#'},'value':{'double':4.5},'arm':null}
      4.5 | {@,'value':4.5,'arm':'','count':'','batch':''}
      4.5 | {'schema':null,'payload':{@,'value':4.5}}
      4.5 | {'before':null,'after':{@,'value':4.5},'source':{'table':'t'},'op':'c'}
      4.5 | {'schema':{},'payload':{'before':{@,'value':null},'after':{@,'value':4.5},'op':'u'}}
      4.5 | {'specversion':'1.0','source':'shop','experiment':'other','data':{@,'value':4.5}}
      4.5 | [{'specversion':'1.0','source':'shop','data':{@,'value':4.5}}]
      """)
  void shouldAnswerTheDecision(double value, String record) {
    soar.reward(
        record
            .replace("@", "'experiment':'river','decisionId':'#'")
            .replace("#", open.getDecisionId()));

    assertAnswered(value);
  }

  @Test
  void shouldReadKafkaConnectsEnvelopeWithItsDecimal() {
    var schema =
        SchemaBuilder.struct()
            .field("experiment", SchemaBuilder.string())
            .field("decision_id", SchemaBuilder.string())
            .field("value", Decimal.schema(2))
            .build();
    try (JsonConverter converter = new JsonConverter()) {
      converter.configure(Map.of(), false);
      soar.send(
          "rewards",
          converter.fromConnectData(
              "t",
              schema,
              new Struct(schema)
                  .put("experiment", "river")
                  .put("decision_id", open.getDecisionId())
                  .put("value", new BigDecimal("4.50"))));
    }

    assertAnswered(4.5);
  }

  @Test
  void shouldReadAvroByTheSameRules() {
    sendAvro(
        "rewards",
        "{'name':'EXPERIMENT','type':['null','string']},{'name':'decision_id','type':'string'},{'name':'batch','type':'string'},{'name':'unit','type':'double'},{'name':'value','type':{'type':'bytes','logicalType':'decimal','precision':8,'scale':2}}",
        Map.of(
            "EXPERIMENT",
            "river",
            "decision_id",
            open.getDecisionId(),
            "batch",
            "",
            "unit",
            1.5,
            "value",
            ByteBuffer.wrap(BigInteger.valueOf(450).toByteArray())));
    assertAnswered(4.5);

    sendAvro(
        "rewards",
        "{'name':'experiment','type':'string'},{'name':'arm','type':'int'},{'name':'value','type':'boolean'}",
        Map.of("experiment", "river", "arm", 1, "value", true));
    assertThat(soar.outcomes())
        .extracting(Outcome::getArm, Outcome::getValue)
        .containsExactly(tuple("1", 1.0));

    sendAvro(
        "requests",
        "{'name':'experiment','type':'string'},{'name':'requestId','type':'string'},{'name':'eligible_arms','type':{'type':'array','items':'string'}}",
        Map.of("experiment", "river", "requestId", "x", "eligible_arms", List.of("1")));
    assertThat(only(soar.decisions()))
        .extracting(Decision::getArm, Decision::getProbability)
        .containsExactly("1", 1.0);

    sendAvro(
        "experiments",
        "{'name':'id','type':'string'},{'name':'arms','type':{'type':'array','items':'string'}},{'name':'in_flight','type':'int'},{'name':'GOAL','type':'string'}",
        Map.of("id", "low", "arms", List.of("a"), "in_flight", 3, "GOAL", "minimize"));
    assertThat(soar.decisions()).hasSize(3);
    assertThat(soar.status("low").getGoal()).isEqualTo("minimize");
  }

  @ParameterizedTest
  @ValueSource(strings = {"[%s,%s,%s]", "%s\n%s\r\n%s\n"})
  void shouldLearnEachOfSeveralReadingsAndRejectOnlyTheBadOne(String form) {
    String reading = "{'experiment':'river','arm':'a','value':%s}";
    soar.reward(
        form.formatted(reading.formatted(1), reading.formatted("'n/a'"), reading.formatted(3)));

    assertThat(soar.outcomes()).extracting(Outcome::getValue).containsExactly(1.0, 3.0);
    assertThat(UTF_8.decode(only(soar.rejects()).getValue()).toString())
        .isEqualTo(Json.text(reading.formatted("'n/a'")));
  }

  @Test
  void shouldReadUtf16WithNoByteOrderMark() {
    soar.send(
        "rewards",
        Json.text("{'experiment':'river','arm':'a','value':2}")
            .getBytes(StandardCharsets.UTF_16BE));

    assertThat(only(soar.outcomes()).getValue()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{@,'__deleted':'true'}",
        "{@,'__op':'d'}",
        "{'before':{@},'after':null,'op':'d'}",
        "{'before':{@,'note':1},'after':{@,'note':2},'op':'u'}"
      })
  void shouldTakeNoNewReadingFromADeletedOrUnchangedRow(String record) {
    soar.reward(record.replace("@", "'experiment':'river','arm':'a','value':2"));

    assertThat(soar.outcomes()).isEmpty();
    assertThat(soar.rejects()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      invalid  | did you mean        | {'experiment':'river','arm':'a','valeu':2}
      invalid  | both spellings      | {'experiment':'river','ARM':'a','Arm':'b','value':2}
      invalid  | must be a number    | {'experiment':'river','arm':'a','value':'4,5'}
      invalid  | may repeat          | {'before':{'id':7},'after':{'id':7,'experiment':'river','arm':'a','value':2},'op':'u'}
      invalid  | has been counted    | {'before':null,'after':{'experiment':'river','arm':'a','value':2},'op':'u'}
      invalid  | docs/feeds.md       | {'name':'m','tags':{'experiment':'river'},'fields':{'value':2}}
      invalid  | docs/feeds.md       | {'experiment':'river','decisionId':'#','value':2,'sequence':812}
      mismatch | docs/feeds.md       | {'experiment':'river','decisionId':'#','value':2,'source':'web'}
      """)
  void shouldRefuseWhatIsInDoubt(String cause, String words, String record) {
    soar.reward(record.replace("#", open.getDecisionId()));

    assertRejected(cause, words);
  }

  private void sendAvro(String topic, String fields, Map<String, Object> values) {
    String schema = Json.text("{'type':'record','name':'Row','fields':[" + fields + "]}");
    soar.send(
        topic,
        Avro.framed(
            Avro.register(registry.url(), "s" + fields.hashCode(), schema),
            Avro.body(schema, values)));
  }

  private void assertAnswered(double value) {
    assertThat(soar.rejects()).isEmpty();
    assertThat(soar.outcomes())
        .extracting(Outcome::getDecisionId, Outcome::getValue)
        .containsExactly(tuple(open.getDecisionId(), value));
  }
}
