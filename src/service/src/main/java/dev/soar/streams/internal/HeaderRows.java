package dev.soar.streams.internal;

import dev.soar.client.internal.Lazy;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Format;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.OptionalLong;
import java.util.zip.CRC32;
import java.util.zip.DataFormatException;
import java.util.zip.Deflater;
import java.util.zip.Inflater;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * Stores experiments' headers, whole or as patches.
 *
 * <p>At light load each event has a commit to itself, so the changelog gets a header for each, of
 * which most is as it was. A patch is the new header, deflated with the one before as the
 * dictionary. After {@link #MAX_PATCHES} of them the header is written whole, and they are deleted.
 *
 * <pre>
 * by id                                     = the header
 * in format 2, among the experiment's rows,
 * by the byte 1 and a number from 0         = version byte, CRC-32 of the header before (4 bytes),
 *                                             raw deflate stream
 * </pre>
 */
final class HeaderRows {
  /** More patches mean fewer whole headers, and a slower load. */
  private static final int MAX_PATCHES = 64;

  /** Deflate looks back 32 KiB, which must span the dictionary and the header. */
  private static final int MAX_PATCHED_BYTES = 16 << 10;

  private static final byte PATCH_TABLE = 1;
  private static final int PATCH_START = 1 + Integer.BYTES;

  private final BufferedStore store;
  private final ByteWriter writer = new ByteWriter();
  private final Lazy<Deflating> deflating = new Lazy<>(Deflating::new);

  HeaderRows(BufferedStore store) {
    this.store = store;
  }

  boolean exists(String id) {
    return store.get(Space.HEADERS.key(id)) != null;
  }

  @Nullable CachedExperiment load(String id) {
    byte[] header = store.get(Space.HEADERS.key(id));
    if (header == null) {
      return null;
    }
    long incarnation = CachedExperiment.incarnationIn(header).orElse(0);
    int patches = 0;
    for (byte[] patch; (patch = store.get(patchKey(incarnation, patches))) != null; patches++) {
      // At least once, a crash can keep a whole header and lose the deletion of its patches.
      if (ByteBuffer.wrap(patch).getInt(1) != checksum(header)) {
        break;
      }
      header = patched(header, patch);
    }
    CachedExperiment cached = CachedExperiment.load(header, store);
    cached.patches = patches;
    cached.headerBytes = header.length;
    return cached;
  }

  /**
   * Saves an experiment.
   *
   * @param sparingly whether to spend time and heap on writing few bytes
   */
  void save(CachedExperiment cached, boolean sparingly) {
    writer.clear();
    store.patchesHeader =
        sparingly && cached.headerBytes <= MAX_PATCHED_BYTES && store.claimFormat(Format.SECOND);
    byte[] header = cached.save(writer);
    boolean patchable = store.patchesHeader && header.length <= MAX_PATCHED_BYTES;
    byte[] before = cached.savedHeader;
    byte[] patch =
        patchable && before != null && cached.patches < MAX_PATCHES ? patch(before, header) : null;
    if (patch != null) {
      store.put(patchKey(cached.incarnation, cached.patches++), patch);
    } else {
      store.put(Space.HEADERS.key(cached.id()), header);
      while (cached.patches > 0) {
        store.put(patchKey(cached.incarnation, --cached.patches), null);
      }
    }
    cached.savedHeader = patchable ? header : null;
    cached.headerBytes = header.length;
  }

  /** Removes a header, even one that will not load. Its patches go with its other rows. */
  OptionalLong remove(String id) {
    byte[] header = store.get(Space.HEADERS.key(id));
    if (header == null) {
      return OptionalLong.empty();
    }
    store.put(Space.HEADERS.key(id), null);
    return CachedExperiment.incarnationIn(header);
  }

  void close() {
    deflating.close();
  }

  /** Null where it would save less than half. */
  private byte @Nullable [] patch(byte[] before, byte[] header) {
    Deflater deflater = deflating.get().deflater;
    deflater.reset();
    deflater.setDictionary(before);
    deflater.setInput(header);
    deflater.finish();
    ByteBuffer patch = ByteBuffer.allocate(PATCH_START + header.length / 2);
    patch.put((byte) Format.FIRST).putInt(checksum(before));
    deflater.deflate(patch);
    return deflater.finished() ? Arrays.copyOf(patch.array(), patch.position()) : null;
  }

  private static byte[] patched(byte[] before, byte[] patch) {
    Inflater inflater = new Inflater(true);
    try {
      inflater.setDictionary(before);
      inflater.setInput(patch, PATCH_START, patch.length - PATCH_START);
      byte[] header = new byte[MAX_PATCHED_BYTES + 1];
      int length = inflater.inflate(header);
      if (!inflater.finished()) {
        throw new DataFormatException("it does not end");
      }
      return Arrays.copyOf(header, length);
    } catch (DataFormatException damaged) {
      throw new IllegalStateException("a patch of the stored header is damaged", damaged);
    } finally {
      inflater.end();
    }
  }

  private static int checksum(byte[] header) {
    CRC32 crc = new CRC32();
    crc.update(header);
    return (int) crc.getValue();
  }

  private static Bytes patchKey(long incarnation, int number) {
    return Space.ROWS.key(incarnation, new byte[] {PATCH_TABLE, (byte) number});
  }

  /** A deflater holds 256 KiB off the heap. */
  private static final class Deflating implements AutoCloseable {
    final Deflater deflater = new Deflater(Deflater.DEFAULT_COMPRESSION, true);

    @Override
    public void close() {
      deflater.end();
    }
  }
}
