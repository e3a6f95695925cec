package dev.soar.http.internal;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.soar.client.internal.Rejected;
import dev.soar.experiment.internal.Refusal;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.common.KafkaException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A failed request: a status, and a body that names the cause. */
final class ApiError extends RuntimeException {
  private static final long serialVersionUID = 1;
  private static final Logger log = LoggerFactory.getLogger(ApiError.class);

  private final int status;
  private final String label;

  ApiError(int status, String label, String message) {
    super(message, null, false, false);
    this.status = status;
    this.label = label;
  }

  static ApiError of(Throwable failure) {
    String message = String.valueOf(failure.getMessage());
    if (failure instanceof CompletionException && failure.getCause() != null) {
      return of(failure.getCause());
    } else if (failure instanceof ApiError error) {
      return error;
    } else if (failure instanceof IllegalArgumentException bad) {
      String label = Refusal.of(bad).kind().label();
      return new ApiError(statusOf(label, 400), label, message);
    } else if (failure instanceof Rejected rejected) {
      return new ApiError(statusOf(rejected.label(), 429), rejected.label(), message);
    } else if (failure instanceof TimeoutException) {
      return new ApiError(
          504, "timeout", "no answer came in time, though the request may yet take effect");
    } else if (failure instanceof KafkaException || failure instanceof RejectedExecutionException) {
      return new ApiError(503, "unavailable", message);
    } else if (failure instanceof HttpResponseException http) {
      return http.getStatus() == 405
          ? new ApiError(
              405, "wrong-method", "this route does not take that method: see /openapi.json")
          : new ApiError(http.getStatus(), "no-route", "there is no such route: see /openapi.json");
    }
    log.error("A request failed", failure);
    return new ApiError(500, "internal", "the request failed: see the service's log");
  }

  int status() {
    return status;
  }

  void send(Context http) {
    if (status == 401) {
      http.header("WWW-Authenticate", "Bearer");
    } else if (status == 429 || status == 503) {
      http.header("Retry-After", "1");
    }
    new Answer(
            status,
            JsonNodeFactory.instance.objectNode().put("cause", label).put("message", getMessage()))
        .send(http);
  }

  private static int statusOf(String label, int forLimit) {
    if (label.equals(Refusal.Kind.LIMIT.label())) {
      return forLimit;
    }
    if (label.equals(Refusal.Kind.UNKNOWN_EXPERIMENT.label())) {
      return 404;
    }
    if (label.equals(Refusal.Kind.FAILED.label())) {
      return 500;
    }
    return label.equals(Refusal.Kind.NOT_DECIDING.label()) ? 409 : 400;
  }
}
