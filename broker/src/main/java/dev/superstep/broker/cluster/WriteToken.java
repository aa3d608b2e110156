package dev.superstep.broker.cluster;

import static dev.superstep.common.error.SuperstepException.invalid;
import static dev.superstep.common.error.SuperstepException.quote;

import dev.superstep.common.error.SuperstepException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Names writes by their places in the shards' logs.
 *
 * <p>The text is a comma-separated list of {@code uid:shard:index}. One more part, {@code
 * catalog:0:version}, names the catalog that the writes were checked against, so that another
 * broker knows any field they added. Tokens merge by concatenation.
 */
public final class WriteToken {
  private static final String CATALOG = "catalog";

  private final Map<Place, Long> indexes = new LinkedHashMap<>();

  private record Place(String uid, int shard) {}

  public static WriteToken parse(String text) {
    WriteToken token = new WriteToken();
    if (text.isEmpty()) {
      return token;
    }
    for (String part : text.split(",")) {
      if (part.isBlank()) {
        continue;
      }
      String[] pieces = part.strip().split(":", -1);
      try {
        if (pieces.length != 3 || Long.parseLong(pieces[2]) < 0) {
          throw notAToken(text);
        }
        token.add(pieces[0], Integer.parseInt(pieces[1]), Long.parseLong(pieces[2]));
      } catch (NumberFormatException e) {
        throw notAToken(text);
      }
    }
    return token;
  }

  private static SuperstepException notAToken(String text) {
    return invalid("\"after\" must be the token of a write, not " + quote(text));
  }

  /** A token that names no write yet, for writes that are checked against this view. */
  public static WriteToken of(CollectionView collection) {
    WriteToken token = new WriteToken();
    token.add(CATALOG, 0, collection.catalogVersion());
    return token;
  }

  public void add(String uid, int shard, long index) {
    indexes.merge(new Place(uid, shard), index, Math::max);
  }

  /** The index that a read of this shard must see; 0 if the token does not name it. */
  long index(String uid, int shard) {
    return indexes.isEmpty() ? 0 : indexes.getOrDefault(new Place(uid, shard), 0L);
  }

  long catalogVersion() {
    return index(CATALOG, 0);
  }

  @Override
  public String toString() {
    return indexes.entrySet().stream()
        .map(part -> part.getKey().uid() + ":" + part.getKey().shard() + ":" + part.getValue())
        .collect(Collectors.joining(","));
  }
}
