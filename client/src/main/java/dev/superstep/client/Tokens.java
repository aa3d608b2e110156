package dev.superstep.client;

import java.util.HashMap;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;

/** The furthest known write in each shard of each collection. */
final class Tokens {
  private final Map<String, Map<String, Long>> positions = new HashMap<>();

  synchronized void observe(String collection, String token) {
    for (String part : token.split(",")) {
      if (!part.isEmpty()) {
        int colon = part.lastIndexOf(':');
        String position = part.substring(colon + 1);
        if (colon < 1 || !position.matches("\\d{1,18}")) {
          throw new IllegalArgumentException("not a write token: " + token);
        }
        positions
            .computeIfAbsent(collection, _ -> new TreeMap<>())
            .merge(part.substring(0, colon), Long.parseLong(position), Math::max);
      }
    }
  }

  /** One token for all the known writes to {@code collection} and those that {@code also} names. */
  synchronized String token(String collection, String also) {
    StringJoiner token = new StringJoiner(",");
    positions
        .getOrDefault(collection, Map.of())
        .forEach((shard, at) -> token.add(shard + ":" + at));
    return (also.isEmpty() ? token : token.add(also)).toString();
  }

  synchronized void forget(String collection) {
    positions.remove(collection);
  }
}
