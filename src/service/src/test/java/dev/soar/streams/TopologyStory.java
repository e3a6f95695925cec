package dev.soar.streams;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.ArmStatus;
import dev.soar.avro.Decision;
import dev.soar.avro.Reject;
import dev.soar.avro.Status;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** What the stories about the topology share. */
abstract class TopologyStory {
  static final String RIVER =
      "{'id':'river','arms':['north','south'],'sources':['p1','p2'],'seed':1%s}";

  @TempDir Path folder;
  Driver soar;
  private int requests;

  @BeforeEach
  void start() throws Exception {
    soar = new Driver(folder);
  }

  @AfterEach
  void stop() {
    soar.close();
  }

  /** Defines the river experiment with these keys added. */
  void river(String keys) {
    soar.define(RIVER.formatted(keys.isEmpty() ? "" : "," + keys));
  }

  Decision ask(String keys) {
    soar.request(
        "{'experiment':'river','requestId':'r%d'%s}"
            .formatted(++requests, keys.isEmpty() ? "" : "," + keys));
    return only(soar.decisions());
  }

  void assertRejected(String cause, String... words) {
    Reject reject = only(soar.rejects());
    assertThat(reject.getCause()).as(reject.getMessage()).isEqualTo(cause);
    assertThat(reject.getMessage()).contains(words);
  }

  static ArmStatus arm(Status status, String id) {
    return only(status.getArms().stream().filter(arm -> arm.getId().equals(id)).toList());
  }

  static <T> T only(List<T> items) {
    assertThat(items).hasSize(1);
    return items.get(0);
  }
}
