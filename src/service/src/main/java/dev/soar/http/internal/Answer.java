package dev.soar.http.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.serde.internal.JsonWriter;
import io.javalin.http.Context;
import java.nio.charset.StandardCharsets;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** A status, with a JSON body or none. */
record Answer(int status, @Nullable JsonNode body) {
  static Answer ok(SpecificRecord record) {
    return new Answer(200, JsonWriter.toTree(record));
  }

  void send(Context http) {
    http.status(status);
    if (body != null) {
      http.contentType("application/json").result((body + "\n").getBytes(StandardCharsets.UTF_8));
    }
  }
}
