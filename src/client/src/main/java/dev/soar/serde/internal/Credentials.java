package dev.soar.serde.internal;

import dev.soar.experiment.internal.Names;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import javax.security.auth.login.AppConfigurationEntry;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.SaslConfigs;
import org.apache.kafka.common.config.types.Password;
import org.apache.kafka.common.security.JaasContext;
import org.jspecify.annotations.Nullable;

/**
 * The headers that prove who is calling the registry. An OAuth token is fetched when needed, and
 * kept until it is nearly due.
 */
final class Credentials {
  /**
   * The share of a token's life after which it is replaced, and its life where the issuer names
   * none.
   */
  private static final double RENEW_AFTER = 0.8;

  private static final long DEFAULT_LIFE_SECONDS = 300;

  private final RegistryConfig config;
  private final Transport transport;
  private final Map<String, ?> jaas;
  private final @Nullable Issuer issuer;
  private @Nullable String token;
  private long renewAt;

  private record Issuer(URI url, String authorization, String form) {}

  Credentials(RegistryConfig config, Transport transport) {
    this.config = config;
    this.transport = transport;
    String bearer = config.choice(RegistryConfig.BEARER_SOURCE);
    boolean inheritsPassword =
        config.choice(RegistryConfig.CREDENTIALS_SOURCE).equals("SASL_INHERIT");
    jaas = inheritsPassword || bearer.startsWith("SASL_") ? jaasOptions(config) : Map.of();
    if (inheritsPassword && !(jaas.containsKey("username") && jaas.containsKey("password"))) {
      throw new ConfigException(
          RegistryConfig.CREDENTIALS_SOURCE
              + " is SASL_INHERIT, but sasl.jaas.config has no username and password");
    }
    issuer = bearer.contains("OAUTHBEARER") ? issuer(bearer.startsWith("SASL_")) : null;
  }

  Map<String, String> headersFor(URI url) {
    Map<String, String> headers = new HashMap<>();
    Optional.ofNullable(authorization(url)).ifPresent(value -> headers.put("Authorization", value));
    setting(RegistryConfig.LOGICAL_CLUSTER)
        .ifPresent(value -> headers.put("target-sr-cluster", value));
    setting(RegistryConfig.IDENTITY_POOL)
        .or(() -> option("extension_identityPoolId"))
        .ifPresent(value -> headers.put("Confluent-Identity-Pool-Id", value));
    return headers;
  }

  /** Notes that the registry has refused them, as it does a token that was revoked. */
  synchronized void refused() {
    token = null;
  }

  private @Nullable String authorization(URI url) {
    if (issuer != null) {
      return "Bearer " + token(issuer);
    }
    Optional<String> fixed = setting(RegistryConfig.BEARER_TOKEN);
    if (fixed.isPresent()) {
      return "Bearer " + fixed.get().strip();
    }
    Optional<String> given = setting(RegistryConfig.USER_INFO);
    Optional<String> inUrl = Optional.ofNullable(url.getUserInfo());
    Optional<String> userInfo =
        switch (config.choice(RegistryConfig.CREDENTIALS_SOURCE)) {
          case "SASL_INHERIT" -> Optional.of(jaas.get("username") + ":" + jaas.get("password"));
          case "URL" -> inUrl.or(() -> given);
          default -> given.or(() -> inUrl);
        };
    return userInfo.map(Credentials::basic).orElse(null);
  }

  private synchronized String token(Issuer from) {
    if (token == null || System.nanoTime() - renewAt >= 0) {
      String failure = "the OAuth issuer at " + RegistryConfig.shown(from.url);
      try {
        Transport.Answer answer =
            transport.call(
                from.url,
                Map.of(
                    "Authorization",
                    from.authorization,
                    "Content-Type",
                    "application/x-www-form-urlencoded",
                    "Accept",
                    "application/json"),
                from.form);
        if (!answer.ok()
            || !answer.body().path("access_token").asText().matches("[\\x21-\\x7e]+")) {
          throw new RegistryUnavailableException(
              "%s gave no token (%d %s): check %s and its secret"
                  .formatted(
                      failure,
                      answer.status(),
                      Names.quote(answer.body().path("error").asText()),
                      RegistryConfig.CLIENT_ID));
        }
        token = answer.body().path("access_token").asText();
        renewAt =
            System.nanoTime()
                + TimeUnit.SECONDS.toNanos(
                    (long)
                        (RENEW_AFTER
                            * Math.min(
                                86_400,
                                answer
                                    .body()
                                    .path("expires_in")
                                    .asDouble((double) DEFAULT_LIFE_SECONDS))));
      } catch (IOException unreachable) {
        throw new RegistryUnavailableException(
            failure + " cannot be reached (" + unreachable + ")");
      }
    }
    return token;
  }

  private Issuer issuer(boolean inherits) {
    Function<String, Optional<String>> sasl =
        key -> inherits ? setting("sasl.oauthbearer." + key) : Optional.empty();
    String url =
        setting(RegistryConfig.ISSUER_URL)
            .or(() -> sasl.apply("token.endpoint.url"))
            .orElseThrow(() -> missing(RegistryConfig.ISSUER_URL));
    String id =
        setting(RegistryConfig.CLIENT_ID)
            .or(() -> sasl.apply("client.credentials.client.id"))
            .or(() -> option("clientId"))
            .orElseThrow(() -> missing(RegistryConfig.CLIENT_ID));
    String secret =
        setting(RegistryConfig.CLIENT_SECRET)
            .or(() -> sasl.apply("client.credentials.client.secret"))
            .or(() -> option("clientSecret"))
            .orElseThrow(() -> missing(RegistryConfig.CLIENT_SECRET));
    String scope =
        setting(RegistryConfig.SCOPE)
            .or(() -> sasl.apply("scope"))
            .or(() -> option("scope"))
            .map(it -> "&scope=" + URLEncoder.encode(it, StandardCharsets.UTF_8))
            .orElse("");
    return new Issuer(
        RegistryConfig.parseUrl(RegistryConfig.ISSUER_URL, url),
        basic(id + ":" + secret),
        "grant_type=client_credentials" + scope);
  }

  private Optional<String> setting(String key) {
    Object value = config.originals().get(key);
    return Optional.ofNullable(value instanceof Password secret ? secret.value() : value)
        .map(it -> it.toString().strip())
        .filter(it -> !it.isEmpty());
  }

  private Optional<String> option(String key) {
    return Optional.ofNullable(jaas.get(key)).map(Object::toString);
  }

  private static ConfigException missing(String key) {
    return new ConfigException(RegistryConfig.BEARER_SOURCE + " needs " + key);
  }

  private static String basic(String userInfo) {
    return "Basic " + Base64.getEncoder().encodeToString(userInfo.getBytes(StandardCharsets.UTF_8));
  }

  /** Kafka's own parser, which also finds a JAAS file. Its message may quote the password. */
  private static Map<String, ?> jaasOptions(RegistryConfig config) {
    Map<String, Object> settings = config.originals();
    settings.computeIfPresent(
        SaslConfigs.SASL_JAAS_CONFIG,
        (key, text) -> text instanceof Password ? text : new Password(text.toString()));
    try {
      return JaasContext.loadClientContext(settings).configurationEntries().stream()
          .findFirst()
          .map(AppConfigurationEntry::getOptions)
          .orElse(Map.of());
    } catch (IllegalArgumentException | SecurityException unreadable) {
      throw new ConfigException(
          "the registry's credentials are to come from sasl.jaas.config, which is missing or cannot be read");
    }
  }
}
