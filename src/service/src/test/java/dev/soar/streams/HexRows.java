package dev.soar.streams;

import java.util.HexFormat;
import java.util.List;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;

/** Stored rows as the lines of a fixture: a key and its value, in hexadecimal. */
final class HexRows {
  private static final HexFormat HEX = HexFormat.of();

  private HexRows() {}

  static List<String> lines(List<KeyValue<Bytes, byte[]>> rows) {
    return rows.stream()
        .map(row -> HEX.formatHex(row.key.get()) + " " + HEX.formatHex(row.value))
        .toList();
  }

  static List<KeyValue<Bytes, byte[]>> parse(List<String> lines) {
    return lines.stream()
        .map(line -> line.split(" ", -1))
        .map(parts -> KeyValue.pair(Bytes.wrap(HEX.parseHex(parts[0])), HEX.parseHex(parts[1])))
        .toList();
  }
}
