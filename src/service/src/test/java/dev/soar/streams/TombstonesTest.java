package dev.soar.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.Test;

/** An id may contain quotation marks, and so does a key that is written as JSON. */
class TombstonesTest extends TopologyStory {
  private static final String QUOTED = "\"prod\"";

  @Test
  void shouldDeleteOnlyTheQuotedId() {
    defineBoth();

    soar.delete(QUOTED);

    assertThat(soar.status(QUOTED)).isNull();
    assertThat(soar.status("prod")).isNotNull();
  }

  @Test
  void shouldDeleteOnlyThePlainId() {
    defineBoth();

    soar.delete("prod");

    assertThat(soar.status("prod")).isNull();
    assertThat(soar.status(QUOTED)).isNotNull();
  }

  @Test
  void shouldNotTurnARepeatedTombstoneOnThePlainId() {
    defineBoth();

    soar.delete(QUOTED);
    soar.delete(QUOTED);

    assertRejected("invalid", "nothing was deleted", "soar.key.format=text");
    assertThat(soar.status("prod")).isNotNull();
  }

  @Test
  void shouldReadAKeyAsJsonWhereNoIdHasQuotationMarks() {
    soar.define("{'id':'café','arms':['a']}");
    assertThat(soar.status("café")).isNotNull();

    soar.delete("\"caf\\u00e9\"");

    assertThat(soar.status("café")).isNull();
  }

  @Test
  void shouldTakeTheKeyLiterallyWhereTheHeaderSaysSo() {
    soar.define("{'id':'prod','arms':['a']}");

    soar.send("experiments", QUOTED.getBytes(UTF_8), null, format("text"));

    assertThat(soar.rejects()).isEmpty();
    assertThat(soar.status("prod")).isNotNull();
  }

  @Test
  void shouldRejectAKeyFormatThatItDoesNotKnow() {
    soar.define("{'id':'prod','arms':['a']}");

    soar.send("experiments", "prod".getBytes(UTF_8), null, format("xml"));

    assertRejected("invalid", "can only be text");
    assertThat(soar.status("prod")).isNotNull();
  }

  @Test
  void shouldReadAnAvroKey() {
    defineBoth();

    // Schema id 7, a length of 6, and "prod" with its quotation marks.
    byte[] key = HexFormat.of().parseHex("0000000007" + "0c" + "2270726f6422");
    soar.send("experiments", key, null, new RecordHeaders());

    assertThat(soar.status(QUOTED)).isNull();
    assertThat(soar.status("prod")).isNotNull();
  }

  @Test
  void shouldNotRepairABrokenKeyIntoAnotherId() {
    soar.define("{'id':'caf\uFFFD','arms':['a']}");

    soar.send("experiments", HexFormat.of().parseHex("636166e9"), null, new RecordHeaders());

    assertRejected("invalid", "not UTF-8");
    assertThat(soar.status("caf\uFFFD")).isNotNull();
  }

  private void defineBoth() {
    soar.define("{'id':'prod','arms':['a']}");
    soar.define("{'id':'\\'prod\\'','arms':['a']}");
    assertThat(soar.status(QUOTED)).isNotNull();
  }

  private static Headers format(String value) {
    return new RecordHeaders().add("soar.key.format", value.getBytes(UTF_8));
  }
}
