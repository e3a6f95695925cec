package dev.soar.files.internal;

import java.nio.file.Path;

/** A file that cannot be read as it is. The message gives the place and the cause. */
public class BadFile extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  public BadFile(Path file, String cause) {
    super(file + ": " + cause);
  }

  public BadFile(Path file, long line, String cause) {
    super(file + ", line " + line + ": " + cause);
  }

  BadFile(String placeAndCause) {
    super(placeAndCause);
  }
}
