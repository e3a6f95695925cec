package dev.soar.testing;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.soar.avro.Experiment;
import dev.soar.serde.internal.JsonReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;

/** JSON for tests, written with single quotes. */
public final class Json {
  private static final ObjectMapper MAPPER = new ObjectMapper();

  private Json() {}

  public static String text(String singleQuoted) {
    return singleQuoted.replace('\'', '"');
  }

  public static byte[] bytes(String singleQuoted) {
    return text(singleQuoted).getBytes(StandardCharsets.UTF_8);
  }

  public static Experiment experiment(String singleQuoted) {
    return JsonReader.read(Experiment.class, bytes(singleQuoted));
  }

  public static JsonNode parse(String json) {
    try {
      return MAPPER.readTree(json);
    } catch (IOException broken) {
      throw new UncheckedIOException("not JSON: " + json, broken);
    }
  }
}
