package dev.soar.streams.internal;

import static dev.soar.topics.internal.KafkaCalls.await;

import dev.soar.serde.internal.RegistryConfig;
import dev.soar.serde.internal.SchemaRegistry;
import dev.soar.topics.internal.SoarConfig;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeConsumerGroupsOptions;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.StreamsConfig;

/** Checks that the service could run with these settings. It creates no topic and no schema. */
public final class Doctor {
  private static final long LOOK_AGAIN_MILLIS = 250;

  private final SoarConfig config;
  private final Admin admin;
  private final String application;

  private Doctor(SoarConfig config, Admin admin) {
    this.config = config;
    this.admin = admin;
    application = new StreamsSettings(config).applicationId();
  }

  public static List<Finding> examine(SoarConfig config) {
    List<Finding> findings = new ArrayList<>();
    Admin admin = Admin.create(config.adminSettings());
    try {
      Doctor doctor = new Doctor(config, admin);
      findings.add(doctor.brokers());
      if (findings.get(0).level() != Finding.Level.FAIL) {
        findings.addAll(
            new TopicChecks(TopicAdmin.withExistingInbox(admin, config), admin).examine());
        findings.addAll(FeedTopics.examine(config, admin));
        findings.add(doctor.group());
        findings.addAll(StreamsGroup.examine(config, admin));
        findings.add(doctor.transactions());
        findings.addAll(doctor.openTransactions());
      }
      findings.add(doctor.registry());
    } finally {
      admin.close(Duration.ZERO);
    }
    return findings;
  }

  private Finding brokers() {
    try {
      int count = await(admin.describeCluster().nodes()).size();
      return count >= TopicAdmin.SOUND_REPLICATION
          ? Finding.ok("brokers", count + " answer")
          : Finding.warn(
              "brokers",
              "only " + count + " in the cluster",
              "use 3 or more in production, so that data outlives one");
    } catch (AuthenticationException refused) {
      return Finding.fail(
          "brokers",
          refused.getMessage(),
          "check sasl.jaas.config, sasl.mechanism and the ssl.* settings");
    } catch (KafkaException silence) {
      return Finding.fail(
          "brokers",
          "none answers at " + config.originals().get(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG),
          "check bootstrap.servers, security.protocol and the brokers' advertised.listeners");
    }
  }

  private Finding group() {
    String subject = "group " + application;
    try {
      Set<AclOperation> allowed =
          await(
                  admin
                      .describeConsumerGroups(
                          List.of(application),
                          new DescribeConsumerGroupsOptions().includeAuthorizedOperations(true))
                      .all())
              .values()
              .iterator()
              .next()
              .authorizedOperations();
      return allowed == null || allowed.contains(AclOperation.READ)
          ? Finding.ok(subject, "may be joined")
          : Finding.fail(subject, "may not be joined", "grant Read on it");
    } catch (GroupIdNotFoundException notYet) {
      return Finding.ok(subject, "is visible, and will be created");
    } catch (AuthorizationException denied) {
      return Finding.fail(subject, "may not be joined", "grant Read on it");
    } catch (KafkaException failed) {
      return Finding.fail(
          subject, failed.getMessage(), "check the brokers' offsets.topic.replication.factor");
    }
  }

  /** Only a real attempt shows both the permission and a working transaction log. */
  private Finding transactions() {
    if (StreamsConfig.AT_LEAST_ONCE.equals(
        config.originals().get(StreamsConfig.PROCESSING_GUARANTEE_CONFIG))) {
      return Finding.warn(
          "transactions",
          "are off, so a crash can count a reward twice",
          "remove processing.guarantee");
    }
    Map<String, Object> settings = config.producerSettings();
    settings.put(ProducerConfig.TRANSACTIONAL_ID_CONFIG, application + "-doctor");
    settings.put(ProducerConfig.MAX_BLOCK_MS_CONFIG, 15_000);
    var producer =
        new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
    try {
      producer.initTransactions();
      return Finding.ok("transactions", "can be started");
    } catch (KafkaException failed) {
      return failed instanceof AuthorizationException
              || failed.getCause() instanceof AuthorizationException
          ? Finding.fail(
              "transactions",
              "are not permitted",
              "grant Write on transactional ids that start with " + application)
          : Finding.fail(
              "transactions",
              "cannot be started",
              "the brokers' transaction.state.log.replication.factor must not exceed their number");
    } finally {
      producer.close(Duration.ZERO);
    }
  }

  /** Watches whatever is open until it ends or is overdue, which in a sound cluster is at once. */
  private List<Finding> openTransactions() {
    String subject = "open transactions";
    OpenTransactions open = new OpenTransactions(config, admin);
    try {
      Set<OpenTransactions.Open> lasting = look(open);
      long start = System.nanoTime();
      while (!lasting.isEmpty() && System.nanoTime() - start < open.timeout().toNanos()) {
        Thread.sleep(LOOK_AGAIN_MILLIS);
        lasting.retainAll(look(open));
      }
      return lasting.isEmpty()
          ? List.of(Finding.ok(subject, "none is overdue"))
          : lasting.stream().map(it -> overdue(subject, it, open.timeout())).toList();
    } catch (InterruptedException interrupted) {
      throw new InterruptException(interrupted);
    } catch (KafkaException failed) {
      return List.of(
          Finding.warn(
              subject, "cannot be listed: " + failed.getMessage(), "look at the brokers' health"));
    }
  }

  private Set<OpenTransactions.Open> look(OpenTransactions open) {
    Set<OpenTransactions.Open> found = new LinkedHashSet<>(open.onTopics(config.topics().all()));
    found.addAll(open.onOffsets());
    return found;
  }

  /** Another producer may have a longer timeout than ours, so its transaction may yet end. */
  private static Finding overdue(String subject, OpenTransactions.Open open, Duration age) {
    return open.onInput()
        ? Finding.warn(subject, open.describe(age), open.cure())
        : Finding.fail(subject, open.describe(age), open.cure());
  }

  private Finding registry() {
    if (config.registry().urls().isEmpty()) {
      return config.writesJson()
          ? Finding.ok("registry", "none is set, so only JSON is read and written")
          : Finding.fail(
              "registry",
              "none is set",
              "set %s, or %s=json".formatted(RegistryConfig.URL, SoarConfig.OUTPUT_FORMAT));
    }
    if (!config.registry().suitsOwnClient()) {
      return Finding.warn(
          "registry",
          "is not checked, since only the other serde can use it",
          "watch the service's readiness");
    }
    try {
      SchemaRegistry registry = new SchemaRegistry(config.registry());
      if (config.writesJson() || config.registry().autoRegisters()) {
        registry.ping();
        return Finding.ok("registry", "answers");
      }
      config.topics().outputSchemas().forEach(registry::idFor);
      return Finding.ok("registry", "has the outputs' schemas");
    } catch (KafkaException failed) {
      return Finding.fail(
          "registry",
          failed.getMessage(),
          "check " + RegistryConfig.URL + ", its credentials and its trust store");
    }
  }
}
