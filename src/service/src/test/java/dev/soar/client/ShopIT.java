package dev.soar.client;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.ArmStatus;
import dev.soar.avro.Exposure;
import dev.soar.avro.Status;
import dev.soar.testing.Http;
import dev.soar.testing.Json;
import dev.soar.testing.Stack;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A shop on the Java client and the REST API, in Avro, through a real broker. */
class ShopIT {
  private final Stack stack = new Stack();

  @AfterEach
  void stop() {
    stack.close();
  }

  @Test
  void shouldJoinPurchasesToExposuresAcrossAChangeOfInstance() {
    Stack.Instance first = stack.start();
    SoarClient client = stack.own(new SoarClient(stack.settings()));
    client
        .define(
            Json.experiment(
                "{'id':'shop','arms':['old','new'],'control':'old','combine':'sum','missingReward':0,'timeout':'8s','payloads':{'new':{'on':true}}}"))
        .join();
    for (int user = 0; user < 100; user++) {
      client
          .expose(new Exposure("shop", "u" + user, user % 2 == 0 ? "old" : "new", 0.5, null))
          .join();
    }
    Http api = new Http(first.url());
    assertThat(api.post("/api/experiments/shop/exposures", "{'unit':'rest','arm':'new'}").status())
        .isEqualTo(202);
    assertThat(
            api.post("/api/experiments/shop/decisions", "{'unit':'rest'}")
                .json()
                .at("/payload/on")
                .asBoolean())
        .isTrue();
    api.post("/api/experiments/shop/rewards", "{'unit':'rest','value':2}");
    first.close();
    for (int user = 0; user < 20; user++) {
      client.reward("shop", "u" + user, 5).join();
      client.reward("shop", "u" + user, user % 2 * 5).join();
    }
    stack.start();

    Status status =
        Stack.await()
            .until(
                () -> client.status("shop").orElseThrow(),
                it -> it.getRounds() == 101 && it.getOpen() + it.getPending() == 0);
    assertThat(status.getArms()).extracting(ArmStatus::getCount).containsExactly(50L, 51L);
    assertThat(status.getRewards()).isEqualTo(41);
    assertThat(
            stack.read(stack.topics().outcomes(), dev.soar.avro.Outcome.class).stream()
                .mapToDouble(it -> it.getValue())
                .sum())
        .isEqualTo(10 * 5 + 10 * 10 + 2);
  }
}
