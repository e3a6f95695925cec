package dev.soar.local.internal;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.soar.local.internal.SchemaLog.Reference;
import dev.soar.local.internal.SchemaLog.Refused;
import dev.soar.local.internal.SchemaLog.Version;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The part of Confluent's registry API that serializers call, for local use only. */
public final class EmbeddedRegistry implements AutoCloseable {
  private static final int MAX_BODY_BYTES = 1 << 20;
  private static final ObjectMapper JSON = new ObjectMapper();

  private final SchemaLog schemas;
  private final HttpServer server;

  private EmbeddedRegistry(SchemaLog schemas, HttpServer server) {
    this.schemas = schemas;
    this.server = server;
  }

  /** Starts on a file of schemas, which need not exist yet. Port 0 picks a free one. */
  public static EmbeddedRegistry start(Path file, int port) throws IOException {
    SchemaLog schemas = new SchemaLog(file);
    if (port != 0) {
      Ports.claim(port, "the schema registry");
    }
    HttpServer server = HttpServer.create(new InetSocketAddress(Ports.address(), port), 0);
    EmbeddedRegistry registry = new EmbeddedRegistry(schemas, server);
    server.createContext("/", registry::handle);
    server.start();
    return registry;
  }

  public String url() {
    return "http://" + Ports.LOOPBACK + ":" + server.getAddress().getPort();
  }

  @Override
  public void close() {
    server.stop(0);
  }

  /** The server has one thread, so requests take turns. */
  private void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      int status = 200;
      Object answer;
      try {
        answer = route(exchange);
      } catch (Refused refused) {
        status = refused.code > 999 ? refused.code / 100 : refused.code;
        answer = Map.of("error_code", refused.code, "message", "" + refused.getMessage());
      }
      byte[] body = JSON.writeValueAsBytes(answer);
      exchange.getResponseHeaders().add("Content-Type", "application/vnd.schemaregistry.v1+json");
      exchange.sendResponseHeaders(status, body.length);
      exchange.getResponseBody().write(body);
    }
  }

  private Object route(HttpExchange exchange) throws IOException {
    if (exchange.getRequestHeaders().containsKey("Origin")) {
      throw new Refused(403, "A web page cannot use this registry.");
    }
    List<String> path =
        Arrays.stream(exchange.getRequestURI().getRawPath().split("/"))
            .filter(segment -> !segment.isEmpty())
            .map(segment -> URLDecoder.decode(segment.replace("+", "%2B"), StandardCharsets.UTF_8))
            .toList();
    String method = exchange.getRequestMethod();
    if (method.equals("POST") && is(path, "subjects", "*", "versions")) {
      return schemas.register(path.get(1), text(exchange));
    }
    if (method.equals("POST") && is(path, "subjects", "*")) {
      return schemas.lookUp(path.get(1), text(exchange));
    }
    if (!method.equals("GET")) {
      throw new Refused(405, "The embedded registry only registers and reads schemas.");
    }
    Object found = get(path, parameter(exchange, "subject"));
    return found instanceof Version version && parameter(exchange, "format").equals("serialized")
        ? version.serialized()
        : found;
  }

  private static String parameter(HttpExchange exchange, String name) {
    return Arrays.stream(
            Objects.requireNonNullElse(exchange.getRequestURI().getRawQuery(), "").split("&"))
        .filter(pair -> pair.startsWith(name + "="))
        .map(pair -> URLDecoder.decode(pair.substring(name.length() + 1), StandardCharsets.UTF_8))
        .findFirst()
        .orElse("");
  }

  private Object get(List<String> path, String subject) {
    if (is(path, "schemas", "ids", "*")) {
      return schemas.byId(path.get(2), subject);
    } else if (is(path, "schemas", "guids", "*")) {
      return schemas.schema(it -> path.get(2).equals(it.guid()));
    } else if (is(path, "subjects")) {
      return schemas.subjects();
    } else if (is(path, "subjects", "*", "versions")) {
      return schemas.versionsOf(path.get(1)).stream().map(Version::version).toList();
    } else if (is(path, "subjects", "*", "versions", "*")) {
      return schemas.version(path.get(1), path.get(3));
    } else if (is(path, "config")) {
      return Map.of("compatibilityLevel", "BACKWARD");
    }
    throw new Refused(404, "HTTP 404 Not Found");
  }

  private static boolean is(List<String> path, String... pattern) {
    boolean matches = path.size() == pattern.length;
    for (int i = 0; matches && i < pattern.length; i++) {
      matches = pattern[i].equals("*") || pattern[i].equals(path.get(i));
    }
    return matches;
  }

  private static SchemaLog.Text text(HttpExchange exchange) throws IOException {
    try {
      JsonNode body = JSON.readTree(exchange.getRequestBody().readNBytes(MAX_BODY_BYTES));
      return new SchemaLog.Text(
          body.path("schemaType").asText(SchemaLog.AVRO),
          body.path("schema").asText(),
          references(body));
    } catch (JsonProcessingException broken) {
      throw new Refused(400, "The body must be JSON of at most 1 MiB.");
    }
  }

  private static List<Reference> references(JsonNode body) {
    return body.path("references")
        .valueStream()
        .map(
            it ->
                new Reference(
                    it.path("name").asText(),
                    it.path("subject").asText(),
                    it.path("version").asInt()))
        .toList();
  }
}
