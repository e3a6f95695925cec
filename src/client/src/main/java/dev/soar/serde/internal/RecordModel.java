package dev.soar.serde.internal;

import dev.soar.avro.ArmMetric;
import dev.soar.avro.ArmStatus;
import dev.soar.avro.ContextStatus;
import dev.soar.avro.Decision;
import dev.soar.avro.DecisionRequest;
import dev.soar.avro.Experiment;
import dev.soar.avro.Exposure;
import dev.soar.avro.FeatureStatus;
import dev.soar.avro.HoldoutStatus;
import dev.soar.avro.Interval;
import dev.soar.avro.Metric;
import dev.soar.avro.MetricStatus;
import dev.soar.avro.Outcome;
import dev.soar.avro.PaperParameters;
import dev.soar.avro.Reject;
import dev.soar.avro.Reward;
import dev.soar.avro.SegmentStatus;
import dev.soar.avro.SlateEntry;
import dev.soar.avro.SourceStatus;
import dev.soar.avro.Status;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.data.TimeConversions;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificRecord;
import org.apache.avro.util.ClassSecurityValidator;
import org.jspecify.annotations.Nullable;

/**
 * Builds the generated records without loading a class by name. Avro refuses to load one that the
 * JVM was not told to trust, and a library should not need a JVM flag.
 */
final class RecordModel extends SpecificData {
  private static final Map<String, Supplier<SpecificRecord>> RECORDS =
      Stream.<Supplier<SpecificRecord>>of(
              Experiment::new,
              PaperParameters::new,
              Metric::new,
              DecisionRequest::new,
              Exposure::new,
              Reward::new,
              Decision::new,
              Outcome::new,
              Status::new,
              ArmStatus::new,
              SourceStatus::new,
              ArmMetric::new,
              MetricStatus::new,
              HoldoutStatus::new,
              Interval::new,
              SlateEntry::new,
              ContextStatus::new,
              FeatureStatus::new,
              SegmentStatus::new,
              Reject::new)
          .collect(
              Collectors.toUnmodifiableMap(make -> make.get().getClass().getName(), make -> make));

  /** By record, its fields under their folded names. */
  private static final Map<String, Map<String, Schema.Field>> FOLDED =
      RECORDS.entrySet().stream()
          .collect(
              Collectors.toUnmodifiableMap(
                  Map.Entry::getKey, record -> foldedNames(record.getValue().get().getSchema())));

  RecordModel() {
    addLogicalTypeConversion(new TimeConversions.TimestampMillisConversion());
  }

  private static Map<String, Schema.Field> foldedNames(Schema record) {
    Map<String, Schema.Field> fields = new HashMap<>();
    for (Schema.Field field : record.getFields()) {
      fields.put(Spelling.fold(field.name()), field);
      if (field.getProp("alsoNamed") != null) {
        fields.put(Spelling.fold(field.getProp("alsoNamed")), field);
      }
    }
    return Map.copyOf(fields);
  }

  static SpecificRecord create(String fullName) {
    Supplier<SpecificRecord> constructor = RECORDS.get(fullName);
    if (constructor == null) {
      throw new IllegalArgumentException(fullName + " is not one of the records in dev.soar.avro");
    }
    return constructor.get();
  }

  /** Whether users write this record, and the service reads it. */
  static boolean isInput(Class<? extends SpecificRecord> type) {
    return type == Experiment.class
        || type == DecisionRequest.class
        || type == Reward.class
        || type == Exposure.class;
  }

  /**
   * Whether senders may have had a field of this name, of any type, before it meant anything to us.
   */
  static boolean mayBeOwn(Schema.Field field) {
    return field.getObjectProp("mayBeOwn") != null;
  }

  /** Whether the field's text is JSON, which a JSON record holds as it is. */
  static boolean holdsJson(Schema.Field field) {
    return field.getObjectProp("json") != null;
  }

  /** The field whose name differs from this one in no more than case and separators. */
  static Schema.@Nullable Field fieldLike(Schema ours, String name) {
    return FOLDED.getOrDefault(ours.getFullName(), Map.of()).get(Spelling.fold(name));
  }

  static Schema schemaOf(Class<? extends SpecificRecord> type) {
    return create(type.getName()).getSchema();
  }

  /** Lets another serde, which does load classes by name, load these. It affects the whole JVM. */
  static synchronized void trustEverywhere() {
    ClassSecurityValidator.ClassSecurityPredicate before = ClassSecurityValidator.getGlobal();
    if (!before.isTrusted(Reward.class) || !before.isTrusted(Status.class)) {
      ClassSecurityValidator.setGlobal(
          ClassSecurityValidator.composite(before, type -> RECORDS.containsKey(type.getName())));
    }
  }

  /** Avro would turn its precompiled reader off for any subclass. */
  @Override
  public boolean isFastReaderEnabled() {
    return true;
  }

  @Override
  public Object newRecord(Object old, Schema schema) {
    return create(schema.getFullName());
  }

  @Override
  public InstanceSupplier getNewRecordSupplier(Schema schema) {
    return this::newRecord;
  }
}
