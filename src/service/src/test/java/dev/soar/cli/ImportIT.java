package dev.soar.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.avro.Outcome;
import dev.soar.avro.Reject;
import dev.soar.testing.Http;
import dev.soar.testing.Stack;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ImportIT {
  @TempDir Path folder;

  @Test
  void shouldLearnOnlyWhatAFileAddsToItsEarlierCopy() throws IOException {
    String header = "variant,visitors,conversions\n";
    Path old = Files.writeString(folder.resolve("old.csv"), header + "a,1000,120\nb,2000,100\n");
    Path grown = Files.writeString(folder.resolve("new.csv"), header + "b,2000,100\na,1500,200\n");
    try (Stack stack = new Stack()) {
      new Http(stack.start().url()).put("/api/experiments/e", "{'arms':['a','b']}");

      Invocation first = Invocation.on(stack, "import", "e", old);
      JsonNode added = Invocation.on(stack, "import", "e", grown, "--since", old, "--json").json();
      JsonNode whole = Invocation.on(stack, "import", "e", grown, "--json").json();

      assertThat(first.err()).contains("read 2 arms from \"variant\"", "3,000 rewards");
      assertThat(added.path("learned").asInt()).isEqualTo(1);
      assertThat(whole.path("learned").asInt()).isZero();
      assertThat(stack.read(stack.topics().outcomes(), Outcome.class))
          .extracting(it -> it.getArm() + " " + it.getCount() + " " + it.getValue())
          .containsExactlyInAnyOrder("a 1000 0.12", "b 2000 0.05", "a 500 0.16");
    }
  }

  @Test
  void shouldRejectNothingTheFirstTimeAndEachRowTheSecond() throws IOException {
    Path ratings = Files.writeString(folder.resolve("r.csv"), "arm,reward\na,1\na,2\nb,3\n");
    try (Stack stack = new Stack()) {
      new Http(stack.start().url()).put("/api/experiments/e", "{'arms':['a','b']}");

      JsonNode first = Invocation.on(stack, "import", "e", ratings, "--json").json();

      assertThat(first.path("learned").asInt()).isEqualTo(3);
      assertThat(stack.read(stack.topics().rejects(), Reject.class)).isEmpty();

      JsonNode second = Invocation.on(stack, "import", "e", ratings, "--json").json();

      assertThat(second.path("alreadyLearned").asInt()).isEqualTo(3);
      assertThat(stack.read(stack.topics().rejects(), Reject.class))
          .extracting(Reject::getCause)
          .containsExactly("duplicate", "duplicate", "duplicate");
      assertThat(stack.read(stack.topics().outcomes(), Outcome.class))
          .extracting(Outcome::getValue)
          .containsExactlyInAnyOrder(1.0, 2.0, 3.0);
    }
  }
}
