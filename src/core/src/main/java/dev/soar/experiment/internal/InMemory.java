package dev.soar.experiment.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Format;
import dev.soar.store.internal.MemoryRows;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;

/**
 * An experiment whose rows are on the heap, to and from one array of bytes.
 *
 * <pre>
 * "soar-bandit" string, format int, incarnation fixed long, header bytes,
 * list of (key bytes, value bytes), then the CRC-32 of all that in 4 bytes
 * </pre>
 */
public record InMemory(long incarnation, MemoryRows rows, Experiment experiment) {
  private static final String MAGIC = "soar-bandit";

  public static InMemory start(Definition definition, long incarnation) {
    MemoryRows rows = new MemoryRows();
    return new InMemory(incarnation, rows, Experiment.start(definition, incarnation, rows));
  }

  public byte[] toBytes() {
    ByteWriter out = new ByteWriter();
    experiment.save(out);
    byte[] header = out.finish();
    out.writeString(MAGIC);
    out.writeInt(Format.CURRENT);
    out.writeFixedLong(incarnation);
    out.writeOptionalBytes(header);
    out.writeList(
        rows.all(),
        row -> {
          out.writeOptionalBytes(row.key());
          out.writeOptionalBytes(row.value());
        });
    byte[] content = out.finish();
    return ByteBuffer.allocate(content.length + Integer.BYTES)
        .put(content)
        .putInt(checksum(content, content.length))
        .array();
  }

  public static InMemory fromBytes(byte[] saved) {
    int length = saved.length - Integer.BYTES;
    if (length <= MAGIC.length()
        || ByteBuffer.wrap(saved).getInt(length) != checksum(saved, length)) {
      throw new IllegalArgumentException(
          "these bytes are not a saved bandit, or they were changed or cut short: their checksum is wrong");
    }
    ByteReader in = new ByteReader(saved);
    if (!MAGIC.equals(in.readOptionalString())) {
      throw new IllegalArgumentException("these bytes are not a saved bandit");
    }
    Format.checkReadable(in.readInt());
    long incarnation = in.readFixedLong();
    ByteReader header = new ByteReader(in.readBytes());
    MemoryRows rows = new MemoryRows();
    for (int left = in.readSize(); left > 0; left--) {
      rows.put(in.readBytes(), in.readBytes());
    }
    Experiment experiment = Experiment.load(incarnation, header, rows);
    header.readSections();
    return new InMemory(incarnation, rows, experiment);
  }

  private static int checksum(byte[] bytes, int length) {
    CRC32 crc = new CRC32();
    crc.update(bytes, 0, length);
    return (int) crc.getValue();
  }
}
