package dev.soar.http.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.soar.avro.Decision;
import dev.soar.avro.DecisionRequest;
import dev.soar.avro.Experiment;
import dev.soar.avro.Exposure;
import dev.soar.avro.Reward;
import dev.soar.avro.Status;
import dev.soar.client.internal.Catalog;
import dev.soar.client.internal.Connection;
import dev.soar.experiment.internal.Names;
import dev.soar.experiment.internal.Refusal;
import dev.soar.experiment.internal.SentContext;
import dev.soar.model.internal.Strategy;
import dev.soar.serde.internal.ContextJson;
import dev.soar.serde.internal.FieldNames;
import dev.soar.serde.internal.InputRecords;
import dev.soar.serde.internal.Inputs;
import dev.soar.serde.internal.JsonReader;
import dev.soar.serde.internal.JsonWriter;
import dev.soar.serde.internal.Scalars;
import dev.soar.serde.internal.Spelling;
import io.javalin.http.Context;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** The routes under {@code /api/experiments}. Each goes through the topics. */
final class ExperimentRoutes {
  static final Duration PATIENCE = Duration.ofSeconds(10);
  static final int MAX_BATCH = 1_000;
  static final Set<String> NOT_IN_SUMMARY = Set.of("arms", "armsOmitted", "sources");
  static final int MAX_PAGE = 10_000;

  private final Connection kafka;
  private final Catalog catalog;

  ExperimentRoutes(Connection kafka) {
    this.kafka = kafka;
    catalog = kafka.catalog();
  }

  CompletableFuture<Answer> list(Context http) {
    int limit = pageSize(Objects.requireNonNullElse(http.queryParam("limit"), "" + MAX_PAGE));
    String after = Objects.requireNonNullElse(http.queryParam("after"), "");
    String search =
        Objects.requireNonNullElse(http.queryParam("search"), "").toLowerCase(Locale.ROOT);
    return catalog
        .loaded()
        .thenApplyAsync(
            loaded -> {
              List<String> found =
                  catalog.ids().stream()
                      .filter(id -> id.toLowerCase(Locale.ROOT).contains(search))
                      .toList();
              List<String> rest = found.stream().filter(id -> id.compareTo(after) > 0).toList();
              http.header("X-Total-Count", String.valueOf(found.size()));
              if (rest.size() > limit) {
                http.header(
                    "Link",
                    "<?limit=%d&search=%s&after=%s>; rel=\"next\""
                        .formatted(limit, encode(search), encode(rest.get(limit - 1))));
              }
              ArrayNode page = JsonNodeFactory.instance.arrayNode();
              rest.stream()
                  .limit(limit)
                  .flatMap(id -> catalog.status(id).stream())
                  .forEach(status -> page.add(summary(status)));
              return new Answer(200, page);
            });
  }

  CompletableFuture<Answer> status(String id) {
    return existing(id).thenApply(Answer::ok);
  }

  CompletableFuture<Answer> definition(String id) {
    return existing(id)
        .thenCombine(kafka.definitions().sync(), (status, synced) -> status)
        .thenApplyAsync(status -> Answer.ok(kafka.definitions().inForce(status)));
  }

  CompletableFuture<Answer> define(String id, byte[] body) {
    Experiment experiment =
        JsonReader.read(Experiment.class, with(Experiment.class, "id", id, JsonReader.parse(body)));
    Inputs.definition(experiment);
    int status = catalog.ids().contains(id) ? 200 : 201;
    return kafka
        .send(() -> catalog.define(experiment, PATIENCE))
        .thenApply(applied -> new Answer(status, JsonWriter.toTree(applied)));
  }

  CompletableFuture<Answer> delete(String id) {
    return catalog
        .require(id)
        .thenCompose(exists -> kafka.send(() -> catalog.delete(id, PATIENCE)))
        .thenApply(deleted -> new Answer(204, null));
  }

  CompletableFuture<Answer> decide(String id, byte[] body, @Nullable String trace) {
    ObjectNode fields =
        with(
            DecisionRequest.class,
            "experiment",
            id,
            body.length == 0 ? JsonNodeFactory.instance.objectNode() : JsonReader.parse(body));
    boolean retriable = !Scalars.isUnset(fields.path("requestId"));
    if (!retriable) {
      // A new id would hide a misspelt one, and a retry would then get another decision.
      fields
          .propertyStream()
          .map(Map.Entry::getKey)
          .filter(
              key ->
                  !key.equals("requestId")
                      && Spelling.nearest(key, List.of("requestId")).isPresent())
          .findAny()
          .ifPresent(
              key -> {
                throw new Refusal(
                    Refusal.Kind.INVALID,
                    "requestId is missing (by %s, did you mean \"requestId\"?)"
                        .formatted(Names.quote(key)));
              });
      fields.put("requestId", UUID.randomUUID().toString());
    }
    return ask(JsonReader.read(DecisionRequest.class, fields), retriable, trace)
        .thenApply(Answer::ok);
  }

  /** A request that cannot be retried is withdrawn if its answer comes too late. */
  CompletableFuture<Decision> ask(
      DecisionRequest request, boolean retriable, @Nullable String trace) {
    Inputs.request(request);
    return catalog
        .require(request.getExperiment())
        .thenCompose(
            exists -> {
              checkContext(request.getExperiment(), request.getContext());
              return kafka.requests().ask(request, PATIENCE, !retriable, trace);
            });
  }

  static boolean isContextual(Status status) {
    return status.getPolicy().equals(Strategy.CONTEXTUAL_POLICY);
  }

  /** Any other experiment takes the field to be the sender's own. */
  private void checkContext(String id, @Nullable String context) {
    SentContext sent = ContextJson.read(context);
    if (sent.fault() != null
        && catalog.status(id).filter(ExperimentRoutes::isContextual).isPresent()) {
      sent.checked();
    }
  }

  CompletableFuture<Answer> reward(String id, byte[] body) {
    List<Reward> rewards =
        batchOf(
            Reward.class,
            id,
            body,
            reward -> {
              Inputs.reward(reward);
              checkContext(
                  id,
                  reward.getDecisionId() == null && reward.getUnit() == null
                      ? reward.getContext()
                      : null);
            });
    return accepted(id, rewards.size(), () -> kafka.publisher().rewards(rewards));
  }

  CompletableFuture<Answer> expose(String id, byte[] body) {
    List<Exposure> exposures = batchOf(Exposure.class, id, body, Inputs::exposure);
    return accepted(
        id,
        exposures.size(),
        () ->
            CompletableFuture.allOf(
                exposures.stream()
                    .map(kafka.publisher()::expose)
                    .toArray(CompletableFuture<?>[]::new)));
  }

  private <T> CompletableFuture<Answer> accepted(
      String id, int count, Supplier<CompletableFuture<T>> send) {
    return catalog
        .require(id)
        .thenCompose(exists -> kafka.send(send))
        .thenApply(
            sent -> new Answer(202, JsonNodeFactory.instance.objectNode().put("accepted", count)));
  }

  /** One record or a list of them. None is sent unless all are well formed. */
  private static <T extends SpecificRecord> List<T> batchOf(
      Class<T> type, String id, byte[] body, Consumer<T> check) {
    JsonNode json = JsonReader.parse(body);
    if (json.isArray() && json.size() > MAX_BATCH) {
      throw new ApiError(
          413,
          "limit",
          "the batch has %d records, and the limit is %d".formatted(json.size(), MAX_BATCH));
    }
    List<T> records = new ArrayList<>();
    for (JsonNode one : json.isArray() ? json : List.of(json)) {
      try {
        T record = JsonReader.read(type, with(type, "experiment", id, one));
        check.accept(record);
        records.add(record);
      } catch (IllegalArgumentException bad) {
        String where = json.isArray() ? "at index " + records.size() + ", so none was sent: " : "";
        throw new Refusal(
            Refusal.of(bad).kind(), where + InputRecords.withHint(bad, type, one).getMessage());
      }
    }
    return records;
  }

  CompletableFuture<Status> existing(String id) {
    return catalog
        .require(id)
        .thenApplyAsync(exists -> catalog.status(id).orElseThrow(() -> catalog.unknown(id)));
  }

  /** The body, with the id from the path, which the body may repeat but not contradict. */
  private static ObjectNode with(
      Class<? extends SpecificRecord> type, String field, String id, JsonNode body) {
    if (!(FieldNames.respell(type, body) instanceof ObjectNode object)) {
      throw new Refusal(Refusal.Kind.INVALID, "expected a JSON object");
    }
    if (object.hasNonNull(field) && !object.path(field).asText().equals(id)) {
      throw new Refusal(
          Refusal.Kind.MISMATCH,
          "the body's %s is %s, but the path's is %s"
              .formatted(field, Names.quote(object.path(field).asText()), Names.quote(id)));
    }
    return object.put(field, id);
  }

  private static ObjectNode summary(Status status) {
    return JsonWriter.toTree(status).remove(NOT_IN_SUMMARY);
  }

  private static int pageSize(String text) {
    if (!text.matches("[1-9]\\d{0,5}") || Integer.parseInt(text) > MAX_PAGE) {
      throw new Refusal(Refusal.Kind.INVALID, "limit must be a number from 1 to " + MAX_PAGE);
    }
    return Integer.parseInt(text);
  }

  private static String encode(String text) {
    return URLEncoder.encode(text, StandardCharsets.UTF_8);
  }
}
