package dev.soar.serde.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.serde.internal.Transport.Answer;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One call to the registry, made to each of its URLs until one answers. */
final class RegistryHttp {
  private static final String MEDIA_TYPE = "application/vnd.schemaregistry.v1+json";

  private final RegistryConfig config;
  private final Transport transport;
  private final Credentials credentials;
  private volatile int lastGoodUrl;

  RegistryHttp(RegistryConfig config) {
    this.config = config;
    transport = new Transport(config);
    credentials = new Credentials(config, transport);
  }

  /**
   * Returns an answer about the request itself: 200, or a status that says what is wrong with it.
   */
  Answer call(String path, @Nullable JsonNode body) {
    List<URI> urls = config.urls();
    List<String> failures = new ArrayList<>();
    boolean forbidden = false;
    for (int tried = 0, first = lastGoodUrl; tried < urls.size(); tried++) {
      int index = (first + tried) % urls.size();
      String failure;
      try {
        Answer answer = call(urls.get(index), path, body);
        if (List.of(200, 400, 404, 409, 422).contains(answer.status())) {
          lastGoodUrl = index;
          return answer;
        }
        forbidden |= answer.status() == HttpURLConnection.HTTP_FORBIDDEN;
        failure = "answered " + answer.status() + hint(answer.status());
      } catch (IOException unreachable) {
        failure = "cannot be reached (" + unreachable + ")";
      }
      failures.add(RegistryConfig.shown(urls.get(index)) + " " + failure);
    }
    throw new RegistryUnavailableException(
        "the schema registry at " + String.join("; ", failures), forbidden);
  }

  private Answer call(URI url, String path, @Nullable JsonNode body) throws IOException {
    Map<String, String> headers = credentials.headersFor(url);
    headers.put("Accept", MEDIA_TYPE + ", application/json");
    if (body != null) {
      headers.put("Content-Type", MEDIA_TYPE);
    }
    Answer answer =
        transport.call(
            URI.create(RegistryConfig.shown(url) + path),
            headers,
            body == null ? null : body.toString());
    if (answer.status() == HttpURLConnection.HTTP_UNAUTHORIZED) {
      credentials.refused();
    }
    return answer;
  }

  static String encode(String segment) {
    return URLEncoder.encode(segment, StandardCharsets.UTF_8).replace("+", "%20");
  }

  private static String hint(int status) {
    return status == 401 || status == 403
        ? ": check " + RegistryConfig.USER_INFO + " and what that user may do"
        : "";
  }
}
