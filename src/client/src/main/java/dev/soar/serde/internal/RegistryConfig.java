package dev.soar.serde.internal;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.Importance;
import org.apache.kafka.common.config.ConfigException;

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

  static final String ASSOCIATED = "AssociatedNameStrategy";
  static final String CLUSTER_ID = "subject.name.strategy.kafka.cluster.id";
  static final String FALLBACK_STRATEGY = "subject.name.strategy.fallback.type";
  static final String BEARER_SOURCE = "bearer.auth.credentials.source";
  static final String ISSUER_URL = "bearer.auth.issuer.endpoint.url";
  static final String CLIENT_ID = "bearer.auth.client.id";
  static final String CLIENT_SECRET = "bearer.auth.client.secret";
  static final String SCOPE = "bearer.auth.scope";
  static final String LOGICAL_CLUSTER = "bearer.auth.logical.cluster";
  static final String IDENTITY_POOL = "bearer.auth.identity.pool.id";
  static final String CONNECT_TIMEOUT = "http.connect.timeout.ms";
  static final String READ_TIMEOUT = "http.read.timeout.ms";
  public static final String SERDE_CLASS = "soar.avro.serde.class";

  /** Short, so that one slow call fits within a transaction's 10 seconds. */
  private static final int DEFAULT_TIMEOUT_MILLIS = 3_000;

  /** The values that SOAR's own client implements. Another serde may take others. */
  private static final Map<String, List<String>> SUPPORTED =
      Map.of(
          SUBJECT_STRATEGY,
              List.of(
                  "TopicNameStrategy", "RecordNameStrategy", "TopicRecordNameStrategy", ASSOCIATED),
          CREDENTIALS_SOURCE, List.of("USER_INFO", "URL", "SASL_INHERIT"),
          BEARER_SOURCE, List.of("STATIC_TOKEN", "OAUTHBEARER", "SASL_OAUTHBEARER_INHERIT"));

  private final List<URI> urls;

  public RegistryConfig(Map<?, ?> settings) {
    super(declarations(), settings, false);
    urls = getList(URL).stream().map(url -> parseUrl(URL, url)).toList();
    if (settings.get(SERDE_CLASS) == null && !unsupported().isEmpty()) {
      String key = unsupported().get(0);
      throw new ConfigException(
          key,
          getString(key),
          "use one of " + SUPPORTED.get(key) + ", or another serde with " + SERDE_CLASS);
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
            Importance.MEDIUM,
            "Whose password is used: `USER_INFO`, that in the `URL`, or with `SASL_INHERIT` that in `sasl.jaas.config`.")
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
            BEARER_SOURCE,
            ConfigDef.Type.STRING,
            "STATIC_TOKEN",
            Importance.MEDIUM,
            "`OAUTHBEARER` gets tokens by OAuth client credentials. `SASL_OAUTHBEARER_INHERIT` takes any that are unset from Kafka's `sasl.*` settings.")
        .define(
            ISSUER_URL, ConfigDef.Type.STRING, null, Importance.MEDIUM, "The OAuth token endpoint.")
        .define(CLIENT_ID, ConfigDef.Type.STRING, null, Importance.MEDIUM, "The OAuth client's id.")
        .define(CLIENT_SECRET, ConfigDef.Type.PASSWORD, null, Importance.MEDIUM, "Its secret.")
        .define(SCOPE, ConfigDef.Type.STRING, null, Importance.LOW, "The scope to ask for.")
        .define(
            LOGICAL_CLUSTER,
            ConfigDef.Type.STRING,
            null,
            Importance.LOW,
            "For Confluent Cloud: the registry's id, sent as `target-sr-cluster`.")
        .define(
            IDENTITY_POOL,
            ConfigDef.Type.STRING,
            null,
            Importance.LOW,
            "For Confluent Cloud: the identity pool's id.")
        .define(
            CONNECT_TIMEOUT,
            ConfigDef.Type.INT,
            DEFAULT_TIMEOUT_MILLIS,
            ConfigDef.Range.atLeast(0),
            Importance.LOW,
            "How long to wait for a connection to the registry.")
        .define(
            READ_TIMEOUT,
            ConfigDef.Type.INT,
            DEFAULT_TIMEOUT_MILLIS,
            ConfigDef.Range.atLeast(0),
            Importance.LOW,
            "How long to wait for its answer. A call that outlasts a transaction's 10 seconds makes Kafka Streams redo its work.")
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
            "`TopicNameStrategy`, `RecordNameStrategy`, `TopicRecordNameStrategy` or `AssociatedNameStrategy`, with or without Confluent's package.")
        .define(
            CLUSTER_ID,
            ConfigDef.Type.STRING,
            null,
            Importance.LOW,
            "For `AssociatedNameStrategy`: the Kafka cluster whose associations count. Unset, any.")
        .define(
            FALLBACK_STRATEGY,
            ConfigDef.Type.STRING,
            "TOPIC",
            ConfigDef.CaseInsensitiveValidString.in("TOPIC", "RECORD", "TOPIC_RECORD", "NONE"),
            Importance.LOW,
            "Its subject for a topic with no association: `TOPIC`, `RECORD`, `TOPIC_RECORD` or `NONE`.")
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

  /** Whether SOAR's own client can use the registry with these settings. */
  public boolean suitsOwnClient() {
    return !urls.isEmpty() && unsupported().isEmpty();
  }

  /** The setting's value, without the package where it names a class. */
  String choice(String key) {
    return getString(key).substring(getString(key).lastIndexOf('.') + 1);
  }

  private List<String> unsupported() {
    return SUPPORTED.entrySet().stream()
        .filter(key -> !key.getValue().contains(choice(key.getKey())))
        .map(Map.Entry::getKey)
        .sorted()
        .toList();
  }

  /** The message never repeats the URL, which may hold a password. */
  static URI parseUrl(String key, String text) {
    try {
      URI url = new URI(text);
      if (("http".equals(url.getScheme()) || "https".equals(url.getScheme()))
          && url.getRawAuthority() != null) {
        return url;
      }
    } catch (URISyntaxException invalid) {
      throw new ConfigException(key + " has a URL that cannot be read: " + invalid.getReason());
    }
    throw new ConfigException(key + " needs URLs that start with http:// or https://");
  }
}
