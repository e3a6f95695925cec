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
