package dev.soar.files.internal;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A file that a command is to write, checked before the work that would fill it. */
public final class OutputFile {
  private final Path file;

  /** Refuses a place that cannot be written, or that is one of the command's inputs. */
  public OutputFile(Path file, List<Path> inputs) throws IOException {
    this.file = file;
    Path folder = file.toAbsolutePath().getParent();
    if (folder == null || Files.isDirectory(file)) {
      throw new BadFile(file, "it is a folder: name a file in it");
    }
    if (!Files.isDirectory(folder)) {
      throw new BadFile(file, "there is no folder " + folder);
    }
    if (!Files.isWritable(Files.exists(file) ? file : folder)) {
      throw new BadFile(file, "you may not write it");
    }
    for (Path input : inputs) {
      if (Files.exists(file) && Files.exists(input) && Files.isSameFile(file, input)) {
        throw new BadFile(file, "it is also an input, and would be overwritten: name another file");
      }
    }
  }

  /** Replaces what the file held, in UTF-8. */
  public Writer open() throws IOException {
    return Files.newBufferedWriter(file);
  }
}
