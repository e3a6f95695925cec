package dev.soar.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.soar.avro.Decision;
import dev.soar.avro.DecisionRequest;
import dev.soar.avro.Status;
import dev.soar.client.internal.Catalog;
import dev.soar.experiment.internal.Names;
import dev.soar.experiment.internal.Refusal;
import dev.soar.serde.internal.JsonReader;
import dev.soar.serde.internal.JsonWriter;
import io.javalin.http.Context;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The OpenFeature Remote Evaluation Protocol. A flag is an experiment, the targeting key is the
 * unit, the other attributes are its context, and each evaluation is a request for a decision.
 */
final class OfrepRoutes {
  static final String PATH = "/ofrep/v1/evaluate/flags";

  /** One bulk evaluation makes this many requests at most. */
  static final int MAX_FLAGS = 100;

  private final ExperimentRoutes experiments;
  private final Catalog catalog;
  private final Flags flags;

  OfrepRoutes(ExperimentRoutes experiments, Catalog catalog, Flags flags) {
    this.experiments = experiments;
    this.catalog = catalog;
    this.flags = flags;
  }

  CompletableFuture<Answer> evaluate(String key, byte[] body) {
    return subjectOf(body)
        .thenCompose(subject -> decide(key, subject))
        .exceptionally(failed -> failure(key, failed));
  }

  /** Only experiments with a control are flags here, so that no page load sets a sensor to work. */
  CompletableFuture<Answer> evaluateAll(Context http, byte[] body) {
    String cached = Objects.requireNonNullElse(http.header("If-None-Match"), "");
    return subjectOf(body)
        .thenCompose(subject -> catalog.loaded().thenComposeAsync(loaded -> decideAll(subject)))
        .thenApply(
            all -> {
              // The decision ids are part of it, so a client never keeps one that is out of date.
              String tag = UUID.nameUUIDFromBytes(all.toString().getBytes(UTF_8)).toString();
              http.header("ETag", '"' + tag + '"');
              return cached.contains(tag) ? new Answer(304, null) : new Answer(200, all);
            })
        .exceptionally(failed -> failure(null, failed));
  }

  private CompletableFuture<ObjectNode> decideAll(Subject subject) {
    List<Flags.Flag> current = flags.current(catalog);
    if (current.size() > MAX_FLAGS) {
      throw new ApiError(
          400,
          "limit",
          "%d experiments have a control, and a bulk evaluation covers at most %d: evaluate flags one by one, or delete old experiments"
              .formatted(current.size(), MAX_FLAGS));
    }
    List<CompletableFuture<Answer>> answers =
        current.stream()
            .map(flag -> decide(flag, subject).exceptionally(failed -> failure(flag.id(), failed)))
            .toList();
    return CompletableFuture.allOf(answers.toArray(CompletableFuture<?>[]::new))
        .thenApply(
            done -> {
              ObjectNode all = JsonNodeFactory.instance.objectNode();
              ArrayNode list = all.putArray("flags");
              answers.forEach(answer -> list.add(answer.join().body()));
              return all;
            });
  }

  private CompletableFuture<Answer> decide(Flags.Flag flag, Subject subject) {
    return flag.answers()
        ? decide(flag.id(), subject)
        : CompletableFuture.failedFuture(
            new ApiError(
                409,
                "not-deciding",
                "experiment " + Names.quote(flag.id()) + " is " + flag.state()));
  }

  private CompletableFuture<Answer> decide(String key, Subject subject) {
    DecisionRequest request = new DecisionRequest();
    request.setExperiment(key);
    request.setRequestId(UUID.randomUUID().toString());
    request.setUnit(subject.unit);
    // Attributes may be personal, so they reach a topic only for an experiment that uses them.
    return catalog
        .require(key)
        .thenCompose(
            exists -> {
              Optional<Status> status = catalog.status(key);
              Refusal.unless(
                  status.filter(it -> "comparison".equals(it.getFeedback())).isEmpty(),
                  () -> "an experiment of comparisons decides on pairs, so it is no flag");
              request.setContext(
                  subject.attributes.isEmpty()
                          || status.filter(ExperimentRoutes::isContextual).isEmpty()
                      ? null
                      : subject.attributes.toString());
              return experiments.ask(request, false, null);
            })
        .thenApply(OfrepRoutes::success);
  }

  private static Answer success(Decision decision) {
    JsonNode payload = JsonWriter.toTree(decision).path("payload");
    ObjectNode flag =
        JsonNodeFactory.instance
            .objectNode()
            .put("key", decision.getExperiment())
            .put("reason", decision.getReason().equals("winner") ? "STATIC" : "SPLIT")
            .put("variant", decision.getArm());
    flag.set("value", payload.isNull() ? flag.textNode(decision.getArm()) : payload);
    ObjectNode metadata = flag.putObject("metadata").put("decisionId", decision.getDecisionId());
    if (decision.getSlate() != null) {
      // The protocol's metadata holds no lists, so this one is JSON text.
      ArrayNode arms = flag.arrayNode();
      decision.getSlate().forEach(entry -> arms.add(entry.getArm()));
      metadata.put("slate", arms.toString());
    }
    return new Answer(200, flag);
  }

  /**
   * Providers read an error's cause only under 400, 404 and 500. A 429 would have them stop asking
   * for every flag, so one experiment's limit is a 400.
   */
  private static Answer failure(@Nullable String key, Throwable failed) {
    ObjectNode body = JsonNodeFactory.instance.objectNode();
    if (key != null) {
      body.put("key", key);
    }
    if (failed.getCause() instanceof BadContext bad) {
      return new Answer(400, body.put("errorCode", bad.code).put("errorDetails", bad.getMessage()));
    }
    ApiError error = ApiError.of(failed);
    int status = error.status() >= 500 ? 500 : error.status() == 404 ? 404 : 400;
    return new Answer(
        status,
        body.put("errorCode", status == 404 ? "FLAG_NOT_FOUND" : "GENERAL")
            .put("errorDetails", error.getMessage()));
  }

  private static CompletableFuture<Subject> subjectOf(byte[] body) {
    return CompletableFuture.completedFuture(body).thenApply(OfrepRoutes::readSubject);
  }

  private static Subject readSubject(byte[] body) {
    JsonNode request;
    try {
      request = body.length == 0 ? JsonNodeFactory.instance.objectNode() : JsonReader.parse(body);
    } catch (IllegalArgumentException broken) {
      throw new BadContext("PARSE_ERROR", String.valueOf(broken.getMessage()));
    }
    if (!request.isObject()
        || (request.hasNonNull("context") && !request.path("context").isObject())) {
      throw new BadContext(
          "INVALID_CONTEXT", "the body must be a JSON object whose context is an object");
    }
    JsonNode key = request.path("context").path("targetingKey");
    if (key.isMissingNode() || key.isNull() || "".equals(key.textValue())) {
      throw new BadContext(
          "TARGETING_KEY_MISSING",
          "the context needs a targetingKey, which names the user or device");
    }
    if (!key.isTextual()) {
      throw new BadContext("INVALID_CONTEXT", "targetingKey must be a string");
    }
    try {
      Names.check("targetingKey", key.textValue());
    } catch (IllegalArgumentException unusable) {
      throw new BadContext("INVALID_CONTEXT", String.valueOf(unusable.getMessage()));
    }
    return new Subject(
        key.textValue(), ((ObjectNode) request.path("context")).without("targetingKey"));
  }

  /** Whom an evaluation is for: the targeting key, and the rest of the context. */
  private record Subject(String unit, ObjectNode attributes) {}

  /** A body that names no unit, with the protocol's code for why. */
  private static final class BadContext extends RuntimeException {
    private static final long serialVersionUID = 1;
    private final String code;

    BadContext(String code, String message) {
      super(message, null, false, false);
      this.code = code;
    }
  }
}
