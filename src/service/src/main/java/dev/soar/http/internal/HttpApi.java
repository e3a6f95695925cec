package dev.soar.http.internal;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.soar.client.internal.Connection;
import dev.soar.experiment.internal.Names;
import dev.soar.serde.internal.Inputs;
import dev.soar.streams.internal.Service;
import dev.soar.topics.internal.SoarConfig;
import dev.soar.topics.internal.TraceContext;
import io.javalin.Javalin;
import io.javalin.config.JavalinConfig;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.Handler;
import io.javalin.http.HttpResponseException;
import io.javalin.util.JavalinException;
import java.io.IOException;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.kafka.common.config.ConfigException;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.jspecify.annotations.Nullable;

/** The web server: its routes, its limits and its headers. */
public final class HttpApi implements AutoCloseable {
  /** Requests that wait for Kafka. One with a large body counts as several. */
  static final int MAX_WAITING = 2_000;

  private static final int BYTES_PER_PLACE = 32 << 10;
  private static final int MAX_THREADS = 64;
  private static final String EXPERIMENT = "/api/experiments/{id}";
  private static final String RATER = EXPERIMENT + "/raters/{rater}";
  private static final String CONTENT_POLICY =
      "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

  private final Access access;
  private final Service service;
  private final Metrics metrics;
  private final Activity activity;
  private final Results results;
  private final SiteReadings siteReadings;
  private final FlaggedSources flagged = new FlaggedSources();
  private final Flags flags = new Flags();
  private final Connection kafka;
  private final Semaphore places = new Semaphore(MAX_WAITING);
  private final QueuedThreadPool threads = new QueuedThreadPool(MAX_THREADS, 4);
  private final Javalin server;
  private final String host;

  private interface Route {
    CompletableFuture<Answer> answer(Context http, byte[] body);
  }

  private HttpApi(SoarConfig config, Service service, Metrics metrics) {
    this.service = service;
    this.metrics = metrics;
    access = Access.of(config);
    host = config.getString(SoarConfig.HTTP_HOST);
    activity = new Activity(config);
    results = new Results(config);
    siteReadings = new SiteReadings(config);
    kafka =
        new Connection(
            config,
            record -> {
              flags.onStatus(record);
              flagged.onStatus(record);
              activity.onStatus(record);
              siteReadings.onStatus(record);
            });
    server = Javalin.create(this::configure);
    metrics.watch(service);
    metrics.watchFlags(flag -> flagged.count(kafka.catalog(), flag));
  }

  /** Refuses settings that would leave the API open, before anything has been started. */
  public static void checkSettings(SoarConfig config) {
    Access.of(config);
  }

  public static HttpApi start(SoarConfig config, Service service, Metrics metrics) {
    HttpApi api = new HttpApi(config, service, metrics);
    int port = config.getInt(SoarConfig.HTTP_PORT);
    try {
      api.server.start(api.host, port);
      return api;
    } catch (JavalinException taken) {
      api.close();
      throw new ConfigException(
          "port %d on %s, for the API, cannot be used: choose another with --http-port, or 0 for any"
              .formatted(port, api.host));
    }
  }

  public String url() {
    String shown = host.equals("0.0.0.0") || host.equals("::") ? "127.0.0.1" : host;
    return "http://" + (shown.contains(":") ? "[" + shown + "]" : shown) + ":" + server.port();
  }

  /** Completes once it knows the experiments that exist. */
  public CompletableFuture<?> ready() {
    return kafka.catalog().loaded();
  }

  /** Lets the requests in progress finish first. */
  @Override
  public void close() {
    try {
      places.tryAcquire(MAX_WAITING, 2, TimeUnit.SECONDS);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
    server.stop();
    activity.close();
    results.close();
    siteReadings.close();
    kafka.close();
  }

  private void configure(JavalinConfig config) {
    config.startup.showJavalinBanner = false;
    config.startup.showOldJavalinVersionWarning = false;
    config.startup.startupWatcherEnabled = false;
    config.http.prefer405over404 = true;
    config.jetty.threadPool = threads;

    RoutesConfig routes = config.routes;
    routes.before(HttpApi::addHeaders);
    routes.exception(Exception.class, (failure, http) -> ApiError.of(failure).send(http));
    routes.exception(
        HttpResponseException.class, (failure, http) -> ApiError.of(failure).send(http));

    ExperimentRoutes api = new ExperimentRoutes(kafka);
    routes.get("/api/experiments", guarded((http, body) -> api.list(http)));
    routes.get(EXPERIMENT, guarded((http, body) -> api.status(id(http))));
    routes.put(EXPERIMENT, guarded((http, body) -> api.define(id(http), body)));
    routes.delete(EXPERIMENT, guarded((http, body) -> api.delete(id(http))));
    routes.get(EXPERIMENT + "/definition", guarded((http, body) -> api.definition(id(http))));
    routes.post(
        EXPERIMENT + "/decisions",
        guarded((http, body) -> api.decide(id(http), body, http.header(TraceContext.HEADER))));
    routes.post(EXPERIMENT + "/rewards", guarded((http, body) -> api.reward(id(http), body)));
    routes.post(EXPERIMENT + "/exposures", guarded((http, body) -> api.expose(id(http), body)));

    RaterRoutes raters = new RaterRoutes(api, access);
    routes.post(RATER + "/link", guarded((http, body) -> raters.link(id(http), rater(http))));
    routes.get(RATER, forRater((http, body) -> raters.task(id(http), rater(http))));
    routes.post(
        RATER + "/decisions", forRater((http, body) -> raters.decide(id(http), rater(http), body)));
    routes.post(
        RATER + "/rewards", forRater((http, body) -> raters.reward(id(http), rater(http), body)));
    OfrepRoutes ofrep = new OfrepRoutes(api, kafka.catalog(), flags);
    routes.post(OfrepRoutes.PATH, guarded(ofrep::evaluateAll));
    routes.post(
        OfrepRoutes.PATH + "/{id}", guarded((http, body) -> ofrep.evaluate(id(http), body)));

    routes.get(
        "/health/live",
        http -> health(service.isLive() ? null : "the service has stopped", null).send(http));
    routes.get(
        "/health/ready",
        http ->
            health(
                    ready().isDone() ? service.whyNotReady() : "reading the status topic",
                    parkedDetail(http))
                .send(http));
    routes.get(
        "/metrics",
        http -> {
          access.check(http);
          http.contentType("text/plain; version=0.0.4; charset=utf-8").result(metrics.scrape());
        });

    routes.get("/dashboard/activity", guarded((http, body) -> activity.of(watched(http))));
    routes.get(
        "/dashboard/result",
        guarded((http, body) -> api.existing(watched(http)).thenApply(results::of)));
    routes.get(
        "/dashboard/readings",
        guarded(
            (http, body) ->
                siteReadings.of(
                    watched(http), Objects.requireNonNullElse(http.queryParam("site"), ""))));
    Pages.addTo(routes);
  }

  private Handler guarded(Route route) {
    return guarded(access::check, route);
  }

  private Handler forRater(Route route) {
    return guarded(http -> access.checkRater(http, id(http), rater(http)), route);
  }

  /** Checks access and limits, and answers on a server thread, never one that reads Kafka. */
  private Handler guarded(Consumer<Context> guard, Route route) {
    return http -> {
      guard.accept(http);
      byte[] body = body(http);
      int needed = 1 + body.length / BYTES_PER_PLACE;
      if (!places.tryAcquire(needed)) {
        throw new ApiError(429, "limit", "too many requests are waiting for Kafka: try again");
      }
      http.future(
          () ->
              CompletableFuture.completedFuture(body)
                  .thenCompose(same -> route.answer(http, body))
                  .orTimeout(ExperimentRoutes.PATIENCE.toSeconds() + 1, TimeUnit.SECONDS)
                  .handleAsync(
                      (answer, failure) -> {
                        places.release(needed);
                        if (failure == null) {
                          answer.send(http);
                        } else {
                          ApiError.of(failure).send(http);
                        }
                        return true;
                      },
                      threads));
    };
  }

  private static byte[] body(Context http) throws IOException {
    int limit = Inputs.MAX_RECORD_BYTES;
    byte[] body =
        http.req().getContentLengthLong() > limit
            ? null
            : http.bodyInputStream().readNBytes(limit + 1);
    if (body == null || body.length > limit) {
      throw new ApiError(413, "limit", "the body is past the limit of " + limit + " bytes");
    }
    return body;
  }

  private static String id(Context http) {
    return http.pathParam("id");
  }

  private static String rater(Context http) {
    return http.pathParam("rater");
  }

  private static String watched(Context http) {
    return Objects.requireNonNullElse(http.queryParam("experiment"), "");
  }

  /** A parked experiment leaves the instance ready. Its id is told only to those who may read. */
  private @Nullable String parkedDetail(Context http) {
    Set<String> parked = service.parked();
    if (parked.isEmpty()) {
      return null;
    }
    try {
      access.check(http);
      return "parked experiments: " + Names.list(parked);
    } catch (ApiError notAllowed) {
      return "parked experiments: " + parked.size();
    }
  }

  private static Answer health(@Nullable String problem, @Nullable String detail) {
    ObjectNode body =
        JsonNodeFactory.instance.objectNode().put("ok", problem == null).put("reason", problem);
    return new Answer(
        problem == null ? 200 : 503, detail == null ? body : body.put("detail", detail));
  }

  private static void addHeaders(Context http) {
    http.header("Content-Security-Policy", CONTENT_POLICY)
        .header("X-Content-Type-Options", "nosniff")
        .header("Cross-Origin-Resource-Policy", "same-origin")
        .header("Referrer-Policy", "same-origin")
        .header("Cache-Control", "no-store");
  }
}
