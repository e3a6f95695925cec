package dev.soar.context.internal;

import dev.soar.context.internal.FieldTable.Field;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Turns contexts into {@link Point}s. It is fitted to a sample, and then fixed.
 *
 * <p>The dense features are a 1; {@link Bumps} over the rest; each number, standardised, or 0 if it
 * is missing; and the common categories, one-hot, which come last because most are 0. Every value
 * is also a token, and so is a usual field's absence, and each pair of a few categorical fields.
 *
 * <pre>
 * list of (key fixed long, field int) for the slots, list of usual field string, list of paired field string, Bumps
 * </pre>
 */
final class Encoding {
  private static final int MOST_SLOTS = 80;

  /** The share of the sample that a category must fill to be dense, and a field to be missed. */
  private static final double COMMON = 0.02;

  /** With more categorical fields than this, there are too many pairs to learn. */
  static final int MOST_PAIRED = 10;

  private final FieldTable fields;

  /** By a number's field hash or a category's token, its place among the slots. */
  private final Map<Long, Integer> slots = new LinkedHashMap<>();

  private final List<Integer> slotFields = new ArrayList<>();
  private final Map<String, Field> usual = new LinkedHashMap<>();
  private final List<String> paired = new ArrayList<>();

  /** The numbers of the paired fields, and of their pairs. */
  private int[] pairedNumbers = {};

  private int[] pairNumbers = {};
  private Bumps bumps = Bumps.fit(List.of(), 0);

  /** An encoding with no dense feature but the 1. */
  Encoding(FieldTable fields) {
    this.fields = fields;
  }

  /** The fields must have their scales already. */
  static Encoding fit(FieldTable fields, List<List<Value>> sample) {
    Encoding encoding = new Encoding(fields);
    Map<String, Integer> presence = new LinkedHashMap<>();
    sample.forEach(
        values ->
            values.stream()
                .map(Value::field)
                .distinct()
                .forEach(name -> presence.merge(name, 1, Integer::sum)));
    double least = Math.max(2, COMMON * sample.size());
    presence.forEach(
        (name, count) -> {
          Field field = fields.admit(name);
          if (count >= least && field.number > 0) {
            encoding.usual.put(name, field);
            if (field.scale != null && field.scale.varies()) {
              encoding.addSlot(field.hash, field.number);
            }
          }
        });
    encoding.addCategories(sample, least);
    encoding.bumps =
        Bumps.fit(
            sample.stream()
                .map(encoding::encode)
                .map(point -> Arrays.copyOfRange(point.dense, 1, point.dense.length))
                .toList(),
            encoding.slots.size());
    encoding.choosePairs(sample);
    return encoding;
  }

  int dimension() {
    return 1 + slots.size() + bumps.size();
  }

  int usualFields() {
    return usual.size();
  }

  /** The field that a dense feature after the first comes from, or -1 for a bump. */
  int fieldOf(int feature) {
    return feature <= bumps.size() ? -1 : slotFields.get(feature - 1 - bumps.size());
  }

  /** By field, the dense features that come from it, in rising order. */
  SortedMap<Integer, int[]> featuresByField() {
    SortedMap<Integer, int[]> features = new TreeMap<>();
    for (int field : slotFields) {
      features.computeIfAbsent(
          field,
          first -> IntStream.range(1, dimension()).filter(at -> fieldOf(at) == field).toArray());
    }
    return features;
  }

  Point encode(List<Value> values) {
    Point point = new Point(dimension(), values.size() + usual.size() + pairNumbers.length);
    double[] plain = new double[slots.size()];
    BitSet present = new BitSet();
    Set<Long> members = null;
    for (Value value : values) {
      Field field = fields.get(value.field());
      long token = field.token(value);
      present.set(field.number);
      point.hasNewField |= field.number == 0;
      point.hasRoughBin |= value.isNumber() && field.scale == null && field.number > 0;
      Integer slot = slots.get(value.isNumber() ? field.hash : token);
      if (slot != null) {
        plain[slot] =
            value.isNumber() ? Objects.requireNonNull(field.scale).standardised(value.number()) : 1;
      }
      members = members == null && value.member() ? new HashSet<>() : members;
      if (members == null || !value.member() || members.add(token)) {
        point.add(token, field.number, slot != null && !value.isNumber());
      }
    }
    for (Field field : usual.values()) {
      if (!present.get(field.number)) {
        Integer slot = slots.get(field.missingToken());
        if (slot != null) {
          plain[slot] = 1;
        }
        point.add(field.missingToken(), field.number, slot != null);
      }
    }
    point.singles = point.size;
    addPairs(point);
    System.arraycopy(bumps.of(plain), 0, point.dense, 1, bumps.size());
    System.arraycopy(plain, 0, point.dense, 1 + bumps.size(), plain.length);
    return point;
  }

  private void addPairs(Point point) {
    long[] own = new long[paired.size()];
    for (int at = 0; at < own.length; at++) {
      int token = 0;
      while (point.fields[token] != pairedNumbers[at]) {
        token++;
      }
      own[at] = point.tokens[token];
    }
    int pair = 0;
    for (int first = 0; first < own.length; first++) {
      for (int second = 0; second < first; second++) {
        point.add(Hashes.join(own[first], own[second]), pairNumbers[pair++], false);
      }
    }
  }

  /** The commonest come first. One that every context has says no more than the 1 does. */
  private void addCategories(List<List<Value>> sample, double least) {
    record Category(long token, int field) {}
    Map<Category, Integer> counts = new LinkedHashMap<>();
    for (List<Value> values : sample) {
      Point point = encode(values);
      Set<Long> bins =
          values.stream()
              .filter(Value::isNumber)
              .map(value -> fields.get(value.field()).token(value))
              .collect(Collectors.toSet());
      for (int at = 0; at < point.size; at++) {
        if (!bins.contains(point.tokens[at])) {
          counts.merge(new Category(point.tokens[at], point.fields[at]), 1, Integer::sum);
        }
      }
    }
    counts.entrySet().stream()
        .filter(entry -> entry.getValue() >= least && entry.getValue() < sample.size())
        .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
        .forEach(entry -> addSlot(entry.getKey().token, entry.getKey().field));
  }

  private void addSlot(long key, int field) {
    if (slots.size() < MOST_SLOTS) {
      slots.put(key, slots.size());
      slotFields.add(field);
    }
  }

  private void choosePairs(List<List<Value>> sample) {
    Set<String> categorical =
        sample.stream()
            .flatMap(List::stream)
            .filter(value -> !value.isNumber() && !value.member())
            .map(Value::field)
            .collect(Collectors.toSet());
    List<String> candidates =
        usual.keySet().stream()
            .filter(
                name -> categorical.contains(name) && slotFields.contains(fields.get(name).number))
            .toList();
    pair(candidates.size() <= MOST_PAIRED ? candidates : List.of());
  }

  /** A pair has a field's number, for a relevance of its own. */
  private void pair(List<String> names) {
    paired.addAll(names);
    pairedNumbers = names.stream().mapToInt(name -> fields.get(name).number).toArray();
    pairNumbers = new int[names.size() * (names.size() - 1) / 2];
    int pair = 0;
    for (int first = 0; first < names.size(); first++) {
      for (int second = 0; second < first; second++) {
        pairNumbers[pair++] = fields.admit(pairName(names.get(first), names.get(second))).number;
      }
    }
  }

  static String pairName(String one, String other) {
    return one.compareTo(other) < 0 ? one + "\0" + other : other + "\0" + one;
  }

  void write(ByteWriter out) {
    out.writeList(
        List.copyOf(slots.entrySet()),
        slot -> {
          out.writeFixedLong(slot.getKey());
          out.writeInt(slotFields.get(slot.getValue()));
        });
    out.writeList(List.copyOf(usual.keySet()), out::writeString);
    out.writeList(paired, out::writeString);
    bumps.write(out);
  }

  static Encoding read(ByteReader in, FieldTable fields) {
    Encoding encoding = new Encoding(fields);
    for (int left = in.readSize(); left > 0; left--) {
      encoding.addSlot(in.readFixedLong(), in.readInt());
    }
    in.readList(in::readString).forEach(name -> encoding.usual.put(name, fields.get(name)));
    encoding.pair(in.readList(in::readString));
    encoding.bumps = Bumps.read(in);
    return encoding;
  }
}
