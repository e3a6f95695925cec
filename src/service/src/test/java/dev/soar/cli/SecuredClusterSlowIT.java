package dev.soar.cli;

import static dev.soar.testing.Stack.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.Decision;
import dev.soar.avro.Status;
import dev.soar.client.SoarClient;
import dev.soar.local.internal.EmbeddedBroker;
import dev.soar.local.internal.EmbeddedRegistry;
import dev.soar.local.internal.Ports;
import dev.soar.streams.internal.TopicAdmin;
import dev.soar.testing.Http;
import dev.soar.testing.Program;
import dev.soar.testing.RegistryProxy;
import dev.soar.topics.internal.KafkaCalls;
import dev.soar.topics.internal.SoarConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.ScramCredentialInfo;
import org.apache.kafka.clients.admin.ScramMechanism;
import org.apache.kafka.clients.admin.UserScramCredentialUpsertion;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** SASL/SCRAM over TLS to a broker with ACLs, and basic auth over TLS to a registry. */
class SecuredClusterSlowIT {
  private static final String STORE_SECRET = "store-s3cret";
  private static final String KAFKA_SECRET = "kafka-s3cret";
  private static final String REGISTRY_SECRET = "registry-s3cret";
  private static final String[] WRITER = {"Authorization", "Bearer writer-s3cret"};

  @TempDir static Path folder;
  private static EmbeddedBroker broker;
  private static EmbeddedRegistry registry;
  private static RegistryProxy securedRegistry;
  private static Path keys;
  private static int securedPort;

  @BeforeAll
  static void start() throws Exception {
    keys = folder.resolve("keys.p12");
    new Program(
            folder,
            Map.of(),
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
                "-genkeypair",
                "-keyalg",
                "EC",
                "-dname",
                "CN=test",
                "-ext",
                "san=ip:127.0.0.1",
                "-storetype",
                "PKCS12",
                "-storepass",
                STORE_SECRET,
                "-keystore",
                keys.toString()))
        .result();
    securedPort = Ports.claim(0, "TLS");
    broker =
        EmbeddedBroker.start(
            folder.resolve("kafka"),
            0,
            Map.of(
                "listeners", "SASL_SSL://127.0.0.1:" + securedPort,
                "listener.security.protocol.map",
                    "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_SSL:SASL_SSL",
                "sasl.enabled.mechanisms", "SCRAM-SHA-512",
                "listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config",
                    "org.apache.kafka.common.security.scram.ScramLoginModule required;",
                "ssl.keystore.location", keys.toString(),
                "ssl.keystore.password", STORE_SECRET,
                "authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
                "super.users", "User:ANONYMOUS"));
    registry = EmbeddedRegistry.start(folder.resolve("schemas.json"), 0);
    securedRegistry =
        new RegistryProxy(
            registry.url(),
            tls(),
            "Basic "
                + Base64.getEncoder().encodeToString(("soar:" + REGISTRY_SECRET).getBytes(UTF_8)));

    SoarConfig operator = new SoarConfig(Map.of("bootstrap.servers", broker.bootstrapServers()));
    TopicAdmin.ensureTopics(operator);
    try (Admin admin = Admin.create(operator.adminSettings())) {
      for (String user : List.of("service", "client", "nobody")) {
        admin
            .alterUserScramCredentials(
                List.of(
                    new UserScramCredentialUpsertion(
                        user,
                        new ScramCredentialInfo(ScramMechanism.SCRAM_SHA_512, 4096),
                        KAFKA_SECRET)))
            .all()
            .get();
      }
      admin.createAcls(documentedAcls()).all().get();
    }
  }

  @AfterAll
  static void stop() {
    securedRegistry.close();
    registry.close();
    broker.close();
  }

  @Test
  void shouldRunOnTheDocumentedAclsAndShowNoSecret() throws IOException {
    Program doctor = soar("service", KAFKA_SECRET, REGISTRY_SECRET, "doctor");
    assertThat(doctor.result()).doesNotContain("FAIL");

    try (Program service =
            soar("service", KAFKA_SECRET, REGISTRY_SECRET, "run", "--verbose", "--http-port", "0");
        SoarClient client = new SoarClient(settings("client", KAFKA_SECRET, REGISTRY_SECRET))) {
      Http api = new Http(service.awaitOutput("API: (\\S+)"));
      assertThat(
              api.put("/api/experiments/e", "{'arms':['a'],'inFlight':2,'rounds':20}", WRITER)
                  .status())
          .isEqualTo(201);
      assertThat(api.post("/api/experiments/e/decisions", "", WRITER).status()).isEqualTo(200);
      assertThat(api.post("/api/experiments/e/rewards", "{'arm':'a','value':1}", WRITER).status())
          .isEqualTo(202);
      assertThat(api.get("/api/experiments/e/definition", WRITER).status()).isEqualTo(200);
      assertThat(client.decide("e", "u", ofSeconds(60), "none").join().arm()).isEqualTo("a");
      client.serve(List.of("default"), Decision::getRound);
      await().until(() -> client.status("e").map(Status::getRewards).orElse(0L) == 21);
      // Purging the inbox is the last thing that needs a permission.
      try (Admin admin = Admin.create(Map.of("bootstrap.servers", broker.bootstrapServers()))) {
        await().until(() -> purged(admin));
      }
      String served = api.get("/health/ready").text() + api.get("/metrics", WRITER).text();
      service.signal("TERM");

      assertThat(service.exitCode()).isEqualTo(143);
      assertThat(service.err()).contains("sasl.jaas.config").doesNotContain("Authorization");
      assertThat(service.out() + service.err() + doctor.out() + doctor.err() + served)
          .doesNotContain("s3cret");
    }
  }

  @Test
  void shouldSayWhatAUserWithNoAclsOrAWrongRegistryPasswordLacks() throws IOException {
    Program doctor = soar("nobody", KAFKA_SECRET, "wrong-s3cret", "doctor");

    assertThat(doctor.exitCode()).isEqualTo(1);
    assertThat(doctor.out())
        .contains(
            "soar.rewards",
            "Read",
            "group soar.service",
            "transactional",
            "401",
            "basic.auth.user.info")
        .doesNotContain("s3cret");
  }

  @Test
  void shouldExitWithAnErrorOnAWrongPassword() throws IOException {
    Program service = soar("service", "wrong-s3cret", REGISTRY_SECRET, "run", "--http-port", "0");

    assertThat(service.exitCode()).isEqualTo(1);
    assertThat(service.err()).contains("soar: Authentication failed").doesNotContain("s3cret");
  }

  private static boolean purged(Admin admin) {
    var partitions =
        IntStream.range(0, 6)
            .mapToObj(it -> new TopicPartition("soar.service-soar-inbox-repartition", it))
            .collect(Collectors.toMap(it -> it, it -> OffsetSpec.earliest()));
    return KafkaCalls.await(admin.listOffsets(partitions).all()).values().stream()
        .anyMatch(it -> it.offset() > 0);
  }

  /** The rows of the table in the operators' page, so that the page cannot drift from the test. */
  private static List<AclBinding> documentedAcls() throws IOException {
    List<AclBinding> acls = new ArrayList<>();
    for (String line : Files.readAllLines(Path.of("docs/operating.md"))) {
      String[] cells = line.replace("`", "").split("\\s*\\|\\s*", -1);
      if (line.matches("\\| (service|client) \\|.*")) {
        for (String name : cells[3].split(", ", -1)) {
          for (String operation : cells[4].split(", ", -1)) {
            acls.add(
                new AclBinding(
                    new ResourcePattern(
                        ResourceType.fromString(cells[2].replace(' ', '_')),
                        name.replace("*", ""),
                        name.endsWith("*") ? PatternType.PREFIXED : PatternType.LITERAL),
                    new AccessControlEntry(
                        "User:" + cells[1],
                        "*",
                        AclOperation.fromString(operation),
                        AclPermissionType.ALLOW)));
          }
        }
      }
    }
    return acls;
  }

  private static Map<String, String> settings(
      String user, String password, String registryPassword) {
    Map<String, String> settings = new HashMap<>();
    settings.put("bootstrap.servers", "127.0.0.1:" + securedPort);
    settings.put("security.protocol", "SASL_SSL");
    settings.put("sasl.mechanism", "SCRAM-SHA-512");
    settings.put(
        "sasl.jaas.config",
        "org.apache.kafka.common.security.scram.ScramLoginModule required username=\"%s\" password=\"%s\";"
            .formatted(user, password));
    settings.put("schema.registry.url", securedRegistry.url());
    settings.put("basic.auth.user.info", "soar:" + registryPassword);
    for (String prefix : List.of("", "schema.registry.")) {
      settings.put(prefix + "ssl.truststore.location", keys.toString());
      settings.put(prefix + "ssl.truststore.password", STORE_SECRET);
    }
    return settings;
  }

  /** One secret comes from a file, and the other settings from the environment. */
  private static Program soar(String user, String password, String registryPassword, String... args)
      throws IOException {
    Map<String, String> environment = new HashMap<>();
    settings(user, password, registryPassword)
        .forEach((key, value) -> environment.put(Settings.variableFor(key), value));
    Path jaas =
        Files.writeString(
            Files.createTempFile(folder, "jaas", ""), environment.remove("KAFKA_SASL_JAAS_CONFIG"));
    environment.put("KAFKA_SASL_JAAS_CONFIG_FILE", jaas.toString());
    environment.put("KAFKA_STATE_DIR", folder.resolve("state").toString());
    environment.put("KAFKA_REPARTITION_PURGE_INTERVAL_MS", "500");
    environment.put("SOAR_HTTP_READ_TOKEN", "reader-s3cret");
    environment.put("SOAR_HTTP_WRITE_TOKEN", "writer-s3cret");
    return Program.soar(folder, environment, args);
  }

  private static SSLContext tls() throws Exception {
    KeyManagerFactory identity = KeyManagerFactory.getInstance("PKIX");
    identity.init(
        KeyStore.getInstance(keys.toFile(), STORE_SECRET.toCharArray()),
        STORE_SECRET.toCharArray());
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(identity.getKeyManagers(), null, null);
    return tls;
  }
}
