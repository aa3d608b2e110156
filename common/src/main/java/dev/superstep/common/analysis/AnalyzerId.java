package dev.superstep.common.analysis;

/** One version of one analyzer. What it emits for a text never changes. */
public record AnalyzerId(String name, int version) {
  @Override
  public String toString() {
    return name + "-" + version;
  }
}
