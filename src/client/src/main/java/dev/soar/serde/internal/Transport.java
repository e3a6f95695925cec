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
import java.util.HashMap;
import java.util.Map;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLSocketFactory;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.SslConfigs;
import org.apache.kafka.common.security.ssl.DefaultSslEngineFactory;
import org.jspecify.annotations.Nullable;

/**
 * One HTTP call, with the registry's timeouts and TLS settings. It follows no redirect, since it
 * carries credentials.
 */
final class Transport {
  private static final int MAX_ANSWER_BYTES = 8 << 20;
  private static final ObjectMapper JSON = new ObjectMapper();

  private final RegistryConfig config;
  private final @Nullable SSLSocketFactory tls;
  private final boolean anyHostName;

  /** A status, and a body that is missing unless it is JSON. */
  record Answer(int status, JsonNode body) {
    boolean ok() {
      return status == HttpURLConnection.HTTP_OK;
    }

    String describe() {
      return status + " " + body.path("message").asText("");
    }
  }

  Transport(RegistryConfig config) {
    this.config = config;
    Map<String, Object> ssl = new HashMap<>();
    config
        .originalsWithPrefix(RegistryConfig.SSL_PREFIX)
        .forEach((key, value) -> ssl.put("ssl." + key, value));
    anyHostName = "".equals(ssl.get(SslConfigs.SSL_ENDPOINT_IDENTIFICATION_ALGORITHM_CONFIG));
    tls = ssl.isEmpty() ? null : socketFactory(ssl);
  }

  /** A POST where there is a body, and else a GET. */
  Answer call(URI url, Map<String, String> headers, @Nullable String body) throws IOException {
    HttpURLConnection http = (HttpURLConnection) url.toURL().openConnection();
    if (http instanceof HttpsURLConnection https && tls != null) {
      https.setSSLSocketFactory(tls);
      if (anyHostName) {
        https.setHostnameVerifier((host, session) -> true);
      }
    }
    http.setConnectTimeout(config.getInt(RegistryConfig.CONNECT_TIMEOUT));
    http.setReadTimeout(config.getInt(RegistryConfig.READ_TIMEOUT));
    http.setInstanceFollowRedirects(false);
    headers.forEach(http::setRequestProperty);
    if (body != null) {
      http.setDoOutput(true);
      try (OutputStream out = http.getOutputStream()) {
        out.write(body.getBytes(StandardCharsets.UTF_8));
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

  /** Kafka's own factory reads every store format that its settings name, PEM included. */
  private static SSLSocketFactory socketFactory(Map<String, Object> ssl) {
    DefaultSslEngineFactory factory = new DefaultSslEngineFactory();
    factory.configure(new ConfigDef().withClientSslSupport().parse(ssl));
    return factory.sslContext().getSocketFactory();
  }
}
