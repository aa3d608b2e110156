package dev.superstep.node.storage;

import java.io.IOException;
import java.nio.file.Path;

/** A file is missing, or does not hold the bytes that were written to it. */
public final class DamagedFileException extends IOException {
  private static final long serialVersionUID = 1;

  private final String problem;

  public DamagedFileException(Path file, String problem) {
    super(file + " is damaged: " + problem);
    this.problem = problem;
  }

  /** The same damage, under another name of the file. */
  public DamagedFileException about(Path otherName) {
    return new DamagedFileException(otherName, problem);
  }
}
