package dev.soar.testing;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.net.ssl.SSLContext;

/** Stands before a real registry, counts the calls to it, and fails in the ways that one does. */
public final class RegistryProxy implements AutoCloseable {
  public enum Fault {
    NONE(0),
    REFUSES_CONNECTIONS(0),
    HANGS(0),
    ANSWERS_503(503),
    ANSWERS_401(401),
    ANSWERS_403(403),
    ANSWERS_404_FOR_EVERYTHING(404);

    private final int status;

    Fault(int status) {
      this.status = status;
    }
  }

  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final List<String> calls = new CopyOnWriteArrayList<>();
  private final String target;
  private final SSLContext tls;
  private final String authorization;
  private volatile Fault fault = Fault.NONE;
  private volatile String forbiddenPath = "";
  private HttpServer server;
  private int port;

  public RegistryProxy(String target) {
    this(target, null, null);
  }

  /** Serves TLS, and demands this Authorization header. */
  public RegistryProxy(String target, SSLContext tls, String authorization) {
    this.target = target;
    this.tls = tls;
    this.authorization = authorization;
    listen();
  }

  public String url() {
    return (tls == null ? "http" : "https") + "://127.0.0.1:" + port;
  }

  public List<String> calls() {
    return calls;
  }

  public void set(Fault next) {
    if (fault == Fault.REFUSES_CONNECTIONS) {
      listen();
    }
    fault = next;
    if (next == Fault.REFUSES_CONNECTIONS) {
      server.stop(0);
    }
  }

  /** Answers 403 for this schema id alone. */
  public void forbid(int id) {
    forbiddenPath = "/schemas/ids/" + id;
  }

  @Override
  public void close() {
    server.stop(0);
  }

  private void listen() {
    InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
    try {
      if (tls == null) {
        server = HttpServer.create(address, 0);
      } else {
        HttpsServer secure = HttpsServer.create(address, 0);
        secure.setHttpsConfigurator(new HttpsConfigurator(tls));
        server = secure;
      }
    } catch (IOException failed) {
      throw new UncheckedIOException(failed);
    }
    port = server.getAddress().getPort();
    server.createContext("/", this::handle);
    server.start();
  }

  private void handle(HttpExchange exchange) throws IOException {
    calls.add(exchange.getRequestMethod() + " " + exchange.getRequestURI());
    Fault now = fault;
    if (now == Fault.HANGS) {
      return;
    }
    try (exchange) {
      byte[] body = exchange.getRequestBody().readAllBytes();
      boolean denied =
          authorization != null
              && !authorization.equals(exchange.getRequestHeaders().getFirst("Authorization"));
      if (now.status != 0 || denied) {
        exchange.sendResponseHeaders(denied ? 401 : now.status, -1);
        return;
      }
      if (exchange.getRequestURI().getPath().equals(forbiddenPath)) {
        exchange.sendResponseHeaders(403, -1);
        return;
      }
      HttpResponse<byte[]> answer =
          client
              .sendAsync(
                  HttpRequest.newBuilder(URI.create(target + exchange.getRequestURI()))
                      .header("Content-Type", "application/vnd.schemaregistry.v1+json")
                      .method(
                          exchange.getRequestMethod(), HttpRequest.BodyPublishers.ofByteArray(body))
                      .build(),
                  HttpResponse.BodyHandlers.ofByteArray())
              .join();
      exchange.sendResponseHeaders(answer.statusCode(), answer.body().length);
      exchange.getResponseBody().write(answer.body());
    }
  }
}
