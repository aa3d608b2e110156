package dev.superstep.common.ranking;

import java.util.List;

/** A value, what it is, and the values that it is computed from. */
public record Explanation(float value, String description, List<Explanation> details) {
  public Explanation {
    details = List.copyOf(details);
  }

  static Explanation of(float value, String description, Explanation... details) {
    return new Explanation(value, description, List.of(details));
  }
}
