package dev.soar.files.internal;

import java.util.List;

/**
 * A table that can be read in more than one way. The message has a line for each, with its flags.
 */
public final class UnclearFile extends BadFile {
  private static final long serialVersionUID = 1;

  private final transient List<Flags> answers;

  UnclearFile(String question, List<Flags> answers) {
    super(question);
    this.answers = List.copyOf(answers);
  }

  /** For each way to read the table, the flags to add to those that were given. */
  List<Flags> answers() {
    return answers;
  }
}
