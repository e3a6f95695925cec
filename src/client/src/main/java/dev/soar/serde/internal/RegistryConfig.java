package dev.soar.serde.internal;

import java.net.URI;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.avro.Schema;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.Importance;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.types.Password;
import org.jspecify.annotations.Nullable;

/** The schema registry's settings, under Confluent's names. */
public final class RegistryConfig extends AbstractConfig {
  public static final String URL = "schema.registry.url";
  public static final String SSL_PREFIX = "schema.registry.ssl.";
  static final String CREDENTIALS_SOURCE = "basic.auth.credentials.source";
  static final String USER_INFO = "basic.auth.user.info";
  static final String BEARER_TOKEN = "bearer.auth.token";
  static final String AUTO_REGISTER = "auto.register.schemas";
  static final String USE_LATEST = "use.latest.version";
  static final String USE_ID = "use.schema.id";
  static final String NORMALIZE = "normalize.schemas";
  static final String SUBJECT_STRATEGY = "value.subject.name.strategy";
  static final String REMOVE_JAVA_PROPERTIES = "avro.remove.java.properties";

  private static final Set<String> STRATEGIES =
      Set.of("TopicNameStrategy", "RecordNameStrategy", "TopicRecordNameStrategy");

  private final List<URI> urls;

  public RegistryConfig(Map<?, ?> settings) {
    super(declarations(), settings, false);
    urls = getList(URL).stream().map(RegistryConfig::parseUrl).toList();
    if (!STRATEGIES.contains(strategy())) {
      throw new ConfigException(
          SUBJECT_STRATEGY,
          getString(SUBJECT_STRATEGY),
          "use TopicNameStrategy, RecordNameStrategy or TopicRecordNameStrategy");
    }
  }

  public static ConfigDef declarations() {
    return new ConfigDef()
        .define(
            URL,
            ConfigDef.Type.LIST,
            List.of(),
            Importance.HIGH,
            "The registry's URLs, tried in turn. Each may have a path. TLS takes Kafka's `ssl.*`"
                + " settings after the prefix `schema.registry.`.")
        .define(
            CREDENTIALS_SOURCE,
            ConfigDef.Type.STRING,
            "USER_INFO",
            ConfigDef.ValidString.in("USER_INFO", "URL"),
            Importance.MEDIUM,
            "Which credentials win where both are given: `USER_INFO`, or those in the `URL`.")
        .define(
            USER_INFO,
            ConfigDef.Type.PASSWORD,
            null,
            Importance.MEDIUM,
            "The registry's `user:password`.")
        .define(
            BEARER_TOKEN,
            ConfigDef.Type.PASSWORD,
            null,
            Importance.MEDIUM,
            "A bearer token for the registry, in place of a password.")
        .define(
            AUTO_REGISTER,
            ConfigDef.Type.BOOLEAN,
            true,
            Importance.MEDIUM,
            "Registers the schemas that are written. If false, they are only looked up.")
        .define(
            USE_LATEST,
            ConfigDef.Type.BOOLEAN,
            false,
            Importance.LOW,
            "With auto-registration off, writes each subject's latest schema.")
        .define(
            USE_ID,
            ConfigDef.Type.INT,
            -1,
            Importance.LOW,
            "With auto-registration off, writes the schema with this id. It suits one"
                + " `SoarSerde`, not the service, which writes several records.")
        .define(
            NORMALIZE,
            ConfigDef.Type.BOOLEAN,
            false,
            Importance.LOW,
            "Asks the registry to normalize a schema before it registers or looks it up.")
        .define(
            SUBJECT_STRATEGY,
            ConfigDef.Type.STRING,
            "TopicNameStrategy",
            Importance.LOW,
            "`TopicNameStrategy`, `RecordNameStrategy` or `TopicRecordNameStrategy`, with or"
                + " without Confluent's package.")
        .define(
            REMOVE_JAVA_PROPERTIES,
            ConfigDef.Type.BOOLEAN,
            true,
            Importance.LOW,
            "Leaves `avro.java.string` out of schemas, so that they match the `.avsc` files.");
  }

  public List<URI> urls() {
    return urls;
  }

  public boolean autoRegisters() {
    return getBoolean(AUTO_REGISTER);
  }

  /** The URL without its credentials or a closing slash. */
  public static String shown(URI url) {
    String authority = url.getRawAuthority();
    return url.getScheme()
        + "://"
        + authority.substring(authority.lastIndexOf('@') + 1)
        + url.getRawPath().replaceFirst("/+$", "");
  }

  @Nullable String authorization(URI url) {
    Password token = getPassword(BEARER_TOKEN);
    if (token != null) {
      return "Bearer " + token.value().strip();
    }
    Password given = getPassword(USER_INFO);
    boolean fromUrl =
        given == null || (getString(CREDENTIALS_SOURCE).equals("URL") && url.getUserInfo() != null);
    String userInfo = fromUrl ? url.getUserInfo() : given.value();
    return userInfo == null
        ? null
        : "Basic " + Base64.getEncoder().encodeToString(userInfo.getBytes(StandardCharsets.UTF_8));
  }

  String subject(String topic, Schema schema) {
    return switch (strategy()) {
      case "RecordNameStrategy" -> schema.getFullName();
      case "TopicRecordNameStrategy" -> topic + "-" + schema.getFullName();
      default -> topic + "-value";
    };
  }

  private String strategy() {
    String name = getString(SUBJECT_STRATEGY);
    return name.substring(name.lastIndexOf('.') + 1);
  }

  /** The message never repeats the URL, which may hold a password. */
  private static URI parseUrl(String text) {
    try {
      URI url = new URI(text);
      if (("http".equals(url.getScheme()) || "https".equals(url.getScheme()))
          && url.getRawAuthority() != null) {
        return url;
      }
    } catch (URISyntaxException invalid) {
      throw new ConfigException(URL + " has a URL that cannot be read: " + invalid.getReason());
    }
    throw new ConfigException(URL + " needs URLs that start with http:// or https://");
  }
}
