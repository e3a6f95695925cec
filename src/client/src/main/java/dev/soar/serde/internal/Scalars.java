package dev.soar.serde.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BigIntegerNode;
import com.fasterxml.jackson.databind.node.BinaryNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.IntNode;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** Reads a single value in any form that leaves no doubt about its meaning. */
public final class Scalars {
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(\\d{1,60}\\.?\\d{0,60}|\\.\\d{1,60})([eE][+-]?\\d{1,3})?");

  /** The keys under which Avro's own JSON encoding puts a union's value. */
  private static final Set<String> BRANCHES =
      Set.of("string", "int", "long", "float", "double", "boolean", "array", "null");

  private Scalars() {}

  /** Whether the value is missing, null or empty text. */
  public static boolean isUnset(JsonNode json) {
    return json.isMissingNode()
        || json.isNull()
        || (json.isTextual() && json.textValue().isEmpty());
  }

  /** A number, text or list without the wrapper that Avro's JSON encoding gives it. */
  public static JsonNode unwrap(JsonNode json) {
    return json.isObject() && json.size() == 1 && BRANCHES.contains(json.fieldNames().next())
        ? json.elements().next()
        : json;
  }

  /** The same where a map or a record may be expected. */
  static JsonNode unwrap(Schema expected, JsonNode json) {
    return switch (expected.getType()) {
      case MAP, RECORD ->
          json.size() == 1 && json.path(expected.getFullName()).isObject()
              ? json.path(expected.getFullName())
              : json;
      default -> unwrap(json);
    };
  }

  /** A name or an id: text, a whole number or a boolean. Null for anything else. */
  public static @Nullable String text(JsonNode json) {
    if (json instanceof BinaryNode bytes) {
      return new String(bytes.binaryValue(), StandardCharsets.UTF_8);
    }
    return json.isTextual() || json.isIntegralNumber() || json.isBoolean() ? json.asText() : null;
  }

  /**
   * Whether the value equals one of these, each of which is text or null. A number may be written
   * in any way.
   */
  public static boolean isAmong(JsonNode value, List<JsonNode> wanted) {
    for (JsonNode one : wanted) {
      boolean same =
          one.isNull()
              ? isUnset(value)
              : value.isNumber()
                  ? number(one).isNumber()
                      && Double.isFinite(value.doubleValue())
                      && number(one).decimalValue().compareTo(value.decimalValue()) == 0
                  : one.asText().equals(text(value));
      if (same) {
        return true;
      }
    }
    return false;
  }

  /** Turns text that is a number into one. */
  public static JsonNode number(JsonNode json) {
    return json.isTextual() && NUMBER.matcher(json.textValue().strip()).matches()
        ? DecimalNode.valueOf(new BigDecimal(json.textValue().strip()))
        : json;
  }

  /** Turns the text true or false into a boolean. */
  static JsonNode flag(JsonNode json) {
    String text = json.isTextual() ? json.textValue() : "";
    return text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false")
        ? BooleanNode.valueOf(Boolean.parseBoolean(text))
        : json;
  }

  /** A reward's value may be a boolean too. True is 1. */
  static JsonNode reward(JsonNode json) {
    JsonNode flag = flag(unwrap(json));
    return flag.isBoolean() ? IntNode.valueOf(flag.booleanValue() ? 1 : 0) : json;
  }

  /**
   * A decimal as Avro and Kafka Connect encode it. One too large to be a reading stays as its
   * bytes.
   */
  static JsonNode decimal(byte[] unscaled, int scale) {
    if (unscaled.length == 0 || unscaled.length > 128 || scale < -1_000 || scale > 1_000) {
      return BinaryNode.valueOf(unscaled);
    }
    BigInteger digits = new BigInteger(unscaled);
    return scale == 0
        ? BigIntegerNode.valueOf(digits)
        : DecimalNode.valueOf(new BigDecimal(digits, scale));
  }
}
