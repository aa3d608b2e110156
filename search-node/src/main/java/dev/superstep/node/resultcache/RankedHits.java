package dev.superstep.node.resultcache;

import dev.superstep.common.search.Hit;
import dev.superstep.common.search.HitOrder;
import dev.superstep.common.search.SortField;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Every live match that is not ordered after the floor, best first. With no floor, every match.
 *
 * <p>The floor is a boundary and outlives its own document. It only ever rises, so triggers derived
 * from an earlier floor stay sufficient.
 */
final class RankedHits {
  private final Comparator<Hit> order;
  private final int capacity;
  private final List<Hit> hits;

  /** The hits' sequences, so that a removal reads one array and not every hit. */
  private long[] sequences;

  /** For the hits that were ever rescored, what that takes. Empty until the first is. */
  private final List<float @Nullable []> features = new ArrayList<>(0);

  private @Nullable Hit floor;
  private long bytes;

  /** Starts from the answer to a search for {@code capacity} hits. */
  RankedHits(List<Hit> best, int capacity, List<SortField> sort) {
    this.order = HitOrder.of(sort);
    this.capacity = capacity;
    this.hits = new ArrayList<>(best);
    this.sequences = new long[best.size()];
    this.floor = best.size() < capacity ? null : best.getLast();
    for (int i = 0; i < sequences.length; i++) {
      sequences[i] = best.get(i).sequence();
      bytes += Footprint.of(best.get(i));
    }
  }

  int size() {
    return hits.size();
  }

  Hit get(int index) {
    return hits.get(index);
  }

  List<Hit> all() {
    return List.copyOf(hits);
  }

  @Nullable Hit floor() {
    return floor;
  }

  Comparator<Hit> order() {
    return order;
  }

  long bytes() {
    return bytes;
  }

  /** Returns whether a new match is good enough to be kept. */
  boolean offer(Hit hit) {
    if (floor != null && order.compare(hit, floor) > 0) {
      return false;
    }
    int size = hits.size();
    int index = -Collections.binarySearch(hits, hit, order) - 1;
    if (sequences.length == size) {
      sequences = Arrays.copyOf(sequences, size + 1 + size / 8);
    }
    System.arraycopy(sequences, index, sequences, index + 1, size - index);
    sequences[index] = hit.sequence();
    hits.add(index, hit);
    if (index < features.size()) {
      features.add(index, null);
    }
    bytes += Footprint.of(hit);
    if (size == capacity) {
      removeAt(size);
      floor = hits.getLast();
    }
    return true;
  }

  /** Returns whether the document was here. */
  boolean remove(long sequence) {
    for (int index = 0; index < hits.size(); index++) {
      if (sequences[index] == sequence) {
        removeAt(index);
        return true;
      }
    }
    return false;
  }

  float @Nullable [] features(int index) {
    return index < features.size() ? features.get(index) : null;
  }

  void keepFeatures(int index, float[] found) {
    while (features.size() <= index) {
      features.add(null);
    }
    features.set(index, found);
    bytes += Footprint.ofRescored(found);
  }

  private void removeAt(int index) {
    bytes -= Footprint.of(hits.remove(index));
    System.arraycopy(sequences, index + 1, sequences, index, hits.size() - index);
    float[] gone = index < features.size() ? features.remove(index) : null;
    if (gone != null) {
      bytes -= Footprint.ofRescored(gone);
    }
  }
}
