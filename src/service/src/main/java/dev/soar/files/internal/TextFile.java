package dev.soar.files.internal;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** The one place where a file's bytes become text. */
public final class TextFile {
  static final int MAX_BYTES = 256 << 20;
  private static final Charset WESTERN = Charset.forName("windows-1252");

  private TextFile() {}

  /** The text, gunzipped if need be, with every line ended by a line feed alone. */
  public static String read(Path file, ReadOptions options) {
    return text(file, bytes(file), options);
  }

  static String text(Path file, byte[] bytes, ReadOptions options) {
    if (startsWith(bytes, 0xD0, 0xCF, 0x11, 0xE0)) {
      throw new BadFile(
          file,
          "it is an .xls workbook, or one with a password: save the sheet as CSV or plain .xlsx");
    }
    if (Workbook.isOne(bytes)) {
      throw new BadFile(file, "it is a workbook or an archive: save the sheet as CSV");
    }
    Charset charset = options.encoding() == null ? marked(bytes) : options.encoding();
    String text;
    try {
      text = decode(file, bytes, Objects.requireNonNullElse(charset, StandardCharsets.UTF_8));
    } catch (BadFile notUtf8) {
      if (charset != null || hasUtf8Letters(bytes)) {
        throw notUtf8;
      }
      text = decode(file, bytes, WESTERN);
      options
          .notes()
          .accept(file + " is not UTF-8, so it was read as windows-1252 (see --encoding)");
    }
    text = withoutPadding(text).replace("\uFEFF", "").replace("\r\r\n", "\n");
    text = text.replace("\r\n", "\n").replace('\r', '\n');
    if (text.indexOf(0) >= 0) {
      throw new BadFile(
          file,
          lastLine(text.substring(0, text.indexOf(0))),
          "it has a zero byte: it is not text, or its encoding needs naming with --encoding");
    }
    if (text.isBlank()) {
      throw new BadFile(file, "it is empty");
    }
    return text;
  }

  /** The file's name without its endings, such as {@code .csv.gz}. */
  static String baseName(Path file) {
    return String.valueOf(file.getFileName()).replaceFirst("(?i)(?<=.)\\.[a-z]+(\\.gz)?$", "");
  }

  /** The bytes, gunzipped if need be. */
  static byte[] bytes(Path file) {
    if (Files.isDirectory(file)) {
      throw new BadFile(file, "it is a folder, not a file");
    }
    try (InputStream raw = Files.newInputStream(file)) {
      byte[] bytes = raw.readNBytes(MAX_BYTES + 1);
      if (startsWith(bytes, 0x1F, 0x8B) && bytes.length <= MAX_BYTES) {
        bytes = new GZIPInputStream(new ByteArrayInputStream(bytes)).readNBytes(MAX_BYTES + 1);
      }
      if (bytes.length > MAX_BYTES) {
        throw new BadFile(file, "it is larger than the limit of 256 MiB: split it");
      }
      return bytes;
    } catch (NoSuchFileException missing) {
      throw new BadFile(file, "there is no such file");
    } catch (AccessDeniedException denied) {
      throw new BadFile(file, "you may not read it");
    } catch (IOException failed) {
      throw new BadFile(file, "it cannot be read: " + failed.getMessage());
    }
  }

  /** The encoding that a byte-order mark, or the zero bytes of UTF-16, give away. */
  private static @Nullable Charset marked(byte[] bytes) {
    if (startsWith(bytes, 0xFF, 0xFE, 0, 0)) {
      return Charset.forName("UTF-32LE");
    } else if (startsWith(bytes, 0, 0, 0xFE, 0xFF)) {
      return Charset.forName("UTF-32BE");
    } else if (startsWith(bytes, 0xEF, 0xBB, 0xBF)) {
      return StandardCharsets.UTF_8;
    }
    int[] zeros = new int[2];
    int sample = Math.min(bytes.length, 200);
    for (int i = 0; i < sample; i++) {
      zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
    }
    if (startsWith(bytes, 0xFF, 0xFE) || (zeros[1] > sample / 8 && zeros[0] == 0)) {
      return StandardCharsets.UTF_16LE;
    }
    return startsWith(bytes, 0xFE, 0xFF) || (zeros[0] > sample / 8 && zeros[1] == 0)
        ? StandardCharsets.UTF_16BE
        : null;
  }

  private static String decode(Path file, byte[] bytes, Charset charset) {
    CharBuffer text = CharBuffer.allocate(bytes.length + 1);
    boolean broken = charset.newDecoder().decode(ByteBuffer.wrap(bytes), text, true).isError();
    String decoded = text.flip().toString();
    if (broken) {
      throw new BadFile(
          file,
          lastLine(decoded),
          "this is not " + charset + " text: save the file as UTF-8, or give its --encoding");
    }
    return decoded;
  }

  private static long lastLine(String text) {
    return 1 + text.chars().filter(c -> c == '\n').count();
  }

  /** A file with more good UTF-8 letters than bad bytes is damaged UTF-8, not a code page. */
  private static boolean hasUtf8Letters(byte[] bytes) {
    String lenient = new String(bytes, StandardCharsets.UTF_8);
    return lenient.chars().filter(c -> c >= 0x80).map(c -> c == 0xFFFD ? -1 : 1).sum() > 0;
  }

  /** Old tools end a file with Ctrl-Z, or fill its last block with zeros. */
  private static String withoutPadding(String text) {
    int end = text.length();
    while (end > 0 && (text.charAt(end - 1) == 0 || text.charAt(end - 1) == 0x1A)) {
      end--;
    }
    return text.substring(0, end);
  }

  static boolean startsWith(byte[] bytes, int... prefix) {
    boolean matches = bytes.length >= prefix.length;
    for (int i = 0; matches && i < prefix.length; i++) {
      matches = (bytes[i] & 0xFF) == prefix[i];
    }
    return matches;
  }
}
