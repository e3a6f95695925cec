package dev.soar.http.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.soar.avro.DecisionRequest;
import dev.soar.avro.Status;
import dev.soar.experiment.internal.Names;
import dev.soar.experiment.internal.Refusal;
import dev.soar.serde.internal.JsonReader;
import dev.soar.serde.internal.JsonWriter;
import dev.soar.serde.internal.Scalars;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/**
 * What a rater's link can do: get the next thing to rate, and answer it. A rater learns nothing of
 * the results or of other raters, and cannot choose the arms, since any of those could sway the
 * answers.
 */
final class RaterRoutes {
  private static final Set<String> IN_TASK = Set.of("id", "feedback", "minReward", "maxReward");
  private static final Set<String> IN_DECISION =
      Set.of("decisionId", "expiresAt", "arm", "payload", "against", "againstPayload");
  private static final List<String> IN_REQUEST = List.of("requestId");
  private static final List<String> IN_REWARD = List.of("decisionId", "value", "preferred");

  private final ExperimentRoutes experiments;

  private final Access access;

  RaterRoutes(ExperimentRoutes experiments, Access access) {
    this.experiments = experiments;

    this.access = access;
  }

  /** The token is in the link's fragment, which browsers never send, and so no log holds. */
  CompletableFuture<Answer> link(String id, String rater) {
    String token = access.raterToken(id, rater);
    String path =
        "/dashboard/rate.html#experiment=%s&rater=%s&token=%s"
            .formatted(
                URLEncoder.encode(id, StandardCharsets.UTF_8),
                URLEncoder.encode(rater, StandardCharsets.UTF_8),
                token);
    return member(id, rater)
        .thenApply(
            status ->
                new Answer(
                    200,
                    JsonNodeFactory.instance.objectNode().put("path", path).put("token", token)));
  }

  CompletableFuture<Answer> task(String id, String rater) {
    return member(id, rater)
        .thenCompose(status -> experiments.definition(id))
        .thenApply(
            whole ->
                new Answer(
                    200, ((ObjectNode) Objects.requireNonNull(whole.body())).retain(IN_TASK)));
  }

  CompletableFuture<Answer> decide(String id, String rater, byte[] body) {
    JsonNode given = fields(body, IN_REQUEST).path("requestId");
    boolean retriable = !Scalars.isUnset(given);
    // With the rater's name in it, no id can fetch a decision that was made for someone else.
    byte[] scoped = (rater.length() + ":" + rater + given).getBytes(StandardCharsets.UTF_8);
    DecisionRequest request = new DecisionRequest();
    request.setExperiment(id);
    request.setRequestId(
        "rater-" + (retriable ? UUID.nameUUIDFromBytes(scoped) : UUID.randomUUID()));
    request.setEligibleSources(List.of(rater));
    return member(id, rater)
        .thenCompose(status -> experiments.ask(request, retriable, null))
        .thenApply(decision -> new Answer(200, JsonWriter.toTree(decision).retain(IN_DECISION)));
  }

  /** The experiment refuses a reward whose source is not its decision's. */
  CompletableFuture<Answer> reward(String id, String rater, byte[] body) {
    ObjectNode fields = fields(body, IN_REWARD);
    if (Scalars.isUnset(fields.path("decisionId"))) {
      throw new Refusal(
          Refusal.Kind.INVALID, "a rater's reward needs the decisionId that it answers");
    }
    byte[] signed = fields.put("source", rater).toString().getBytes(StandardCharsets.UTF_8);
    return member(id, rater).thenCompose(status -> experiments.reward(id, signed));
  }

  /** The usual refusals list the experiments or the sources that there are, so this has its own. */
  private CompletableFuture<Status> member(String id, String rater) {
    return experiments
        .existing(id)
        .handle(
            (status, failure) -> {
              if (failure != null && ApiError.of(failure).status() != 404) {
                throw ApiError.of(failure);
              }
              if (failure != null
                  || status.getSources().stream().noneMatch(it -> it.getId().equals(rater))) {
                throw new ApiError(
                    404,
                    "unknown-source",
                    "there is no rater %s in experiment %s"
                        .formatted(Names.quote(rater), Names.quote(id)));
              }
              return status;
            });
  }

  private static ObjectNode fields(byte[] body, List<String> allowed) {
    if (!((body.length == 0 ? JsonNodeFactory.instance.objectNode() : JsonReader.parse(body))
        instanceof ObjectNode fields)) {
      throw new Refusal(Refusal.Kind.INVALID, "expected a JSON object");
    }
    JsonReader.checkKeys(fields, "", allowed);
    return fields;
  }
}
