package dev.soar.serde.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLSocketFactory;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.SslConfigs;
import org.apache.kafka.common.security.ssl.DefaultSslEngineFactory;
import org.jspecify.annotations.Nullable;

/** One call to the registry, made to each of its URLs until one answers. */
final class RegistryHttp {
  /** Short, so that one slow call fits within a transaction's 10 seconds. */
  private static final int TIMEOUT_MILLIS = 3_000;

  private static final int MAX_ANSWER_BYTES = 8 << 20;
  private static final String MEDIA_TYPE = "application/vnd.schemaregistry.v1+json";
  private static final ObjectMapper JSON = new ObjectMapper();

  private final RegistryConfig config;
  private final @Nullable SSLSocketFactory tls;
  private final boolean anyHostName;
  private volatile int lastGoodUrl;

  /** An answer about the request itself: 200, or a status that says what is wrong with it. */
  record Answer(int status, JsonNode body) {
    boolean ok() {
      return status == HttpURLConnection.HTTP_OK;
    }

    String describe() {
      return status + " " + body.path("message").asText("");
    }
  }

  RegistryHttp(RegistryConfig config) {
    this.config = config;
    Map<String, Object> ssl = new HashMap<>();
    config
        .originalsWithPrefix(RegistryConfig.SSL_PREFIX)
        .forEach((key, value) -> ssl.put("ssl." + key, value));
    anyHostName = "".equals(ssl.get(SslConfigs.SSL_ENDPOINT_IDENTIFICATION_ALGORITHM_CONFIG));
    tls = ssl.isEmpty() ? null : socketFactory(ssl);
  }

  Answer call(String path, @Nullable JsonNode body) {
    List<URI> urls = config.urls();
    List<String> failures = new ArrayList<>();
    boolean forbidden = false;
    for (int tried = 0, first = lastGoodUrl; tried < urls.size(); tried++) {
      int index = (first + tried) % urls.size();
      String failure;
      try {
        Answer answer = call(urls.get(index), path, body);
        if (List.of(200, 400, 404, 409, 422).contains(answer.status)) {
          lastGoodUrl = index;
          return answer;
        }
        forbidden |= answer.status == HttpURLConnection.HTTP_FORBIDDEN;
        failure = "answered " + answer.status + hint(answer.status);
      } catch (IOException unreachable) {
        failure = "cannot be reached (" + unreachable + ")";
      }
      failures.add(RegistryConfig.shown(urls.get(index)) + " " + failure);
    }
    throw new RegistryUnavailableException(
        "the schema registry at " + String.join("; ", failures), forbidden);
  }

  private Answer call(URI url, String path, @Nullable JsonNode body) throws IOException {
    HttpURLConnection http =
        (HttpURLConnection) URI.create(RegistryConfig.shown(url) + path).toURL().openConnection();
    if (http instanceof HttpsURLConnection https && tls != null) {
      https.setSSLSocketFactory(tls);
      if (anyHostName) {
        https.setHostnameVerifier((host, session) -> true);
      }
    }
    http.setConnectTimeout(TIMEOUT_MILLIS);
    http.setReadTimeout(TIMEOUT_MILLIS);
    http.setInstanceFollowRedirects(false);
    http.setRequestProperty("Accept", MEDIA_TYPE + ", application/json");
    String authorization = config.authorization(url);
    if (authorization != null) {
      http.setRequestProperty("Authorization", authorization);
    }
    if (body != null) {
      http.setDoOutput(true);
      http.setRequestProperty("Content-Type", MEDIA_TYPE);
      try (OutputStream out = http.getOutputStream()) {
        out.write(body.toString().getBytes(StandardCharsets.UTF_8));
      }
    }
    int status = http.getResponseCode();
    try (InputStream in = status < 400 ? http.getInputStream() : http.getErrorStream()) {
      return new Answer(status, parse(in == null ? new byte[0] : in.readNBytes(MAX_ANSWER_BYTES)));
    }
  }

  private static JsonNode parse(byte[] body) {
    try {
      return JSON.readTree(body);
    } catch (IOException notJson) {
      return MissingNode.getInstance();
    }
  }

  private static String hint(int status) {
    return status == 401 || status == 403
        ? ": check " + RegistryConfig.USER_INFO + " and what that user may do"
        : "";
  }

  /** Kafka's own factory reads every store format that its settings name, PEM included. */
  private static SSLSocketFactory socketFactory(Map<String, Object> ssl) {
    DefaultSslEngineFactory factory = new DefaultSslEngineFactory();
    factory.configure(new ConfigDef().withClientSslSupport().parse(ssl));
    return factory.sslContext().getSocketFactory();
  }
}
