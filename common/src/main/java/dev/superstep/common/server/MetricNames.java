package dev.superstep.common.server;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.StringJoiner;

/** Labels for Dropwizard's flat names, kept in the name as Prometheus writes them. */
public final class MetricNames {
  private MetricNames() {}

  /** For example {@code shard.documents{collection="books",shard="0"}}. */
  public static String labelled(String name, String... labelsAndValues) {
    checkArgument(labelsAndValues.length % 2 == 0, "each label needs a value");
    var labels = new StringJoiner(",", name + "{", "}").setEmptyValue(name);
    for (int i = 0; i < labelsAndValues.length; i += 2) {
      String value =
          labelsAndValues[i + 1].replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
      labels.add(labelsAndValues[i] + "=\"" + value + "\"");
    }
    return labels.toString();
  }
}
