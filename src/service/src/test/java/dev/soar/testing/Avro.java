package dev.soar.testing;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.EncoderFactory;

/** Another team's producer: its own schemas, written by Avro's generic API alone. */
public final class Avro {
  /** A reward schema with fewer fields than ours, other types, and a name of its own. */
  public static final String SMALL_REWARD =
      Json.text(
          "{'type':'record','name':'Reading','namespace':'com.example','fields':[{'name':'experiment','type':'string'},"
              + "{'name':'arm','type':'string'},{'name':'battery','type':'int'},{'name':'value','type':'float'}]}");

  private Avro() {}

  public static int register(String registryUrl, String subject, String schema) {
    return register(registryUrl, subject, schema, "[]");
  }

  public static int register(String registryUrl, String subject, String schema, String references) {
    String body =
        JsonNodeFactory.instance
            .objectNode()
            .put("schema", schema)
            .set("references", Json.parse(Json.text(references)))
            .toString();
    HttpResponse<String> answer =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .build()
            .sendAsync(
                HttpRequest.newBuilder(
                        URI.create(registryUrl + "/subjects/" + subject + "/versions"))
                    .header("Content-Type", "application/vnd.schemaregistry.v1+json")
                    .POST(HttpRequest.BodyPublishers.ofString(body))
                    .build(),
                HttpResponse.BodyHandlers.ofString())
            .join();
    if (answer.statusCode() != 200) {
      throw new IllegalStateException(answer.body());
    }
    return Json.parse(answer.body()).path("id").asInt();
  }

  public static byte[] body(String schema, Map<String, Object> fields) {
    return body(new Schema.Parser().parse(schema), fields);
  }

  public static byte[] body(Schema schema, Map<String, Object> fields) {
    GenericData.Record record = new GenericData.Record(schema);
    fields.forEach(record::put);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    BinaryEncoder encoder = EncoderFactory.get().directBinaryEncoder(out, null);
    try {
      new GenericDatumWriter<>(schema).write(record, encoder);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return out.toByteArray();
  }

  public static byte[] framed(int id, byte[] body) {
    return ByteBuffer.allocate(5 + body.length).put((byte) 0).putInt(id).put(body).array();
  }

  public static byte[] smallReward(int id, String experiment, String arm, float value) {
    return framed(
        id,
        body(
            SMALL_REWARD,
            Map.of("experiment", experiment, "arm", arm, "battery", 80, "value", value)));
  }
}
