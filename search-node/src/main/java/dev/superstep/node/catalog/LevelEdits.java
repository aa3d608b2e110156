package dev.superstep.node.catalog;

import dev.superstep.common.cluster.Levels;
import dev.superstep.proto.internal.BrokerLevels;
import dev.superstep.proto.internal.Catalog;
import dev.superstep.proto.internal.LevelRange;
import dev.superstep.proto.internal.LevelReport;
import dev.superstep.proto.internal.Member;
import java.util.List;
import java.util.stream.Stream;

/**
 * Raises the cluster's level, in two steps.
 *
 * <p>The first makes the level <i>required</i>: no server without it may join, and each node marks
 * its data folder. The second, once all have, puts it <i>in use</i>. So nothing in a new format can
 * reach a folder that an older release would still open, however late its node hears of the change.
 *
 * <p>Each step needs a fresh report from every member. What the catalog says of a member that is
 * down is not enough, since it may be down in order to go back to the earlier release.
 */
final class LevelEdits {
  private LevelEdits() {}

  /** The highest level that none of the ranges ends below. */
  static int highestOfAll(Stream<LevelRange> ranges) {
    return ranges.mapToInt(range -> Levels.of(range).max()).min().orElse(Levels.FIRST);
  }

  /** Whether the members, as the catalog lists them, support more than is in use. */
  static boolean mayRise(Catalog catalog) {
    return highestOfAll(catalog.getMembersList().stream().map(Member::getLevels))
        > Levels.inUse(catalog);
  }

  /**
   * Takes the next step, if the reports allow one. A member that has joined or changed since they
   * were made is not among them, which settles the race between a join and a raise.
   */
  static void raise(Catalog.Builder catalog, List<LevelReport> reports) {
    List<Member> reporters = reports.stream().map(LevelReport::getNode).toList();
    if (!catalog.getMembersList().stream()
        .allMatch(member -> reporters.contains(member.toBuilder().clearState().build()))) {
      return;
    }
    int required = Levels.required(catalog);
    if (required > Levels.inUse(catalog)) {
      if (reports.stream().allMatch(report -> report.getFolderLevel() >= required)) {
        catalog.setLevel(required);
      }
    } else if (reports.stream().allMatch(LevelReport::getBrokersSettled)) {
      Stream<LevelRange> brokers =
          reports.stream()
              .flatMap(report -> report.getBrokersList().stream())
              .map(BrokerLevels::getLevels);
      int shared = highestOfAll(Stream.concat(reporters.stream().map(Member::getLevels), brokers));
      if (shared > required) {
        catalog.setRequiredLevel(shared);
      }
    }
  }
}
