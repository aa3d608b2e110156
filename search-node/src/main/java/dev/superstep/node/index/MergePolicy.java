package dev.superstep.node.index;

import dev.superstep.node.index.segment.MergeCost;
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

  /** However large the heap is, one merge should not keep the others waiting for long. */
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

  /**
   * Some neighbours among the segments whose merge fits the disk's {@code room} and the heap, or
   * none.
   */
  List<LivePart> choose(List<LivePart> segments, long room, long heapBytes) {
    for (int first = 0; first < segments.size(); first++) {
      int end = longestMergeFrom(segments, first, Math.min(MAX_BYTES, room), heapBytes);
      if (end > first + 1) {
        return List.copyOf(segments.subList(first, end));
      }
    }
    for (LivePart segment : segments) {
      if (segment.liveCount() < (1 - maxDeletedShare) * segment.part.size()
          && liveBytes(segment) <= room
          && segment.mergeCost().fits(heapBytes)) {
        return List.of(segment);
      }
    }
    return List.of();
  }

  private static long liveBytes(LivePart segment) {
    return Math.max(
        FLOOR_BYTES, segment.part.sizeInBytes() * segment.liveCount() / segment.part.size());
  }

  private int longestMergeFrom(List<LivePart> segments, int first, long maxBytes, long heapBytes) {
    int end = first;
    long total = 0;
    long largest = 0;
    long documents = 0;
    MergeCost cost = MergeCost.NONE;
    for (int next = first; next < segments.size(); next++) {
      LivePart segment = segments.get(next);
      long bytes = liveBytes(segment);
      total += bytes;
      largest = Math.max(largest, bytes);
      documents += segment.liveCount();
      cost = cost.plus(segment.mergeCost());
      if (total > maxBytes || documents > MAX_DOCUMENTS || !cost.fits(heapBytes)) {
        break;
      }
      if (total >= minGrowth * largest) {
        end = next + 1;
      }
    }
    return end;
  }
}
