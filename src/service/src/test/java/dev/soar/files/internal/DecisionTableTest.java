package dev.soar.files.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.Reward;
import dev.soar.testing.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A user's log, as it is imported into a contextual experiment. */
class DecisionTableTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'tag':'# 1','arm':'a','reward':1}\n{'tag':'# 2','arm':'b','reward':0}\n",
        "[{'tag':'# 1','arm':'a','reward':1},{'tag':'# 2','arm':'b','reward':0}]"
      })
  void shouldReadEveryRowOfJson(String text) throws IOException {
    assertThat(read(Json.text(text)))
        .extracting(Reward::getArm)
        .containsExactlyInAnyOrder("a", "b");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "store_id,age,arm,reward\n1000017,34,a,1\n",
        "{'store_id':'1000017','age':34,'arm':'a','reward':1}"
      })
  void shouldKeepAnIdAsText(String text) throws IOException {
    var context = Json.parse(read(Json.text(text)).get(0).getContext());

    assertThat(context.path("store_id").textValue()).isEqualTo("1000017");
    assertThat(context.path("age").numberValue().intValue()).isEqualTo(34);
  }

  @Test
  void shouldTakeWhereAVisitorCameFromForContext() throws IOException {
    Reward reward = read("source,arm,reward\nemail,a,1\n").get(0);

    assertThat(reward.getSource()).isEqualTo("default");
    assertThat(Json.parse(reward.getContext()).path("source").asText()).isEqualTo("email");
  }

  private List<Reward> read(String text) throws IOException {
    return DecisionTable.rewardsFor(
        Files.writeString(folder.resolve("log"), text),
        ReadOptions.guessing(note -> {}),
        Json.experiment("{'id':'e','arms':['a','b'],'policy':'soar-contextual'}"));
  }
}
