package dev.superstep.node.index;

import java.util.List;

/**
 * Chooses which segments to merge. Only neighbours are merged, which keeps documents in the order
 * of writing. Policies are listed from the most sparing to the most thorough.
 */
enum MergePolicy {
  /** While writes come in: a merge must pay for itself by making a much larger segment. */
  BUSY(2.5, 0.25),
  /** When they have all but stopped: spare time buys searches fewer segments. */
  IDLE(1.25, 0.25),
  /** On request. */
  ALL(1, 0);

  /** A merge needs heap in proportion to its documents and terms. */
  private static final long MAX_BYTES = 1L << 30;

  private static final int MAX_DOCUMENTS = 1 << 21;

  /** Smaller segments count as this large, so that they are soon merged. */
  private static final long FLOOR_BYTES = 1L << 20;

  private final double minGrowth;
  private final double maxDeletedShare;

  /** The result must be {@code minGrowth} times its largest input, which bounds rewriting. */
  MergePolicy(double minGrowth, double maxDeletedShare) {
    this.minGrowth = minGrowth;
    this.maxDeletedShare = maxDeletedShare;
  }

  /** Some neighbours among the segments whose merge fits into {@code room} bytes, or none. */
  List<LivePart> choose(List<LivePart> segments, long room) {
    for (int first = 0; first < segments.size(); first++) {
      int end = longestMergeFrom(segments, first, Math.min(MAX_BYTES, room));
      if (end > first + 1) {
        return List.copyOf(segments.subList(first, end));
      }
    }
    for (LivePart segment : segments) {
      if (segment.liveCount() < (1 - maxDeletedShare) * segment.part.size()
          && liveBytes(segment) <= room) {
        return List.of(segment);
      }
    }
    return List.of();
  }

  private static long liveBytes(LivePart segment) {
    return Math.max(
        FLOOR_BYTES, segment.part.sizeInBytes() * segment.liveCount() / segment.part.size());
  }

  private int longestMergeFrom(List<LivePart> segments, int first, long maxBytes) {
    int end = first;
    long total = 0;
    long largest = 0;
    long documents = 0;
    for (int next = first; next < segments.size(); next++) {
      LivePart segment = segments.get(next);
      long bytes = liveBytes(segment);
      total += bytes;
      largest = Math.max(largest, bytes);
      documents += segment.liveCount();
      if (total > maxBytes || documents > MAX_DOCUMENTS) {
        break;
      }
      if (total >= minGrowth * largest) {
        end = next + 1;
      }
    }
    return end;
  }
}
