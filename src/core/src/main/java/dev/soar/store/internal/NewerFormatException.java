package dev.soar.store.internal;

/** The stored state was written by a newer release, so this one must not touch it. */
public final class NewerFormatException extends IllegalStateException {
  private static final long serialVersionUID = 1;

  NewerFormatException(int version) {
    super(
        "the stored state has format version %d, and this release of SOAR reads up to version %d;"
                .formatted(version, Format.CURRENT)
            + " it was left untouched: run the release that wrote it, or a later one");
  }
}
