package dev.superstep.node.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.superstep.common.cluster.Levels;
import dev.superstep.proto.internal.BrokerLevels;
import dev.superstep.proto.internal.Catalog;
import dev.superstep.proto.internal.LevelReport;
import dev.superstep.proto.internal.Member;
import java.util.List;
import org.junit.jupiter.api.Test;

class LevelEditsTest {
  private final Member a = member("a", 4);
  private final Member b = member("b", 3);
  private final Catalog.Builder catalog = Catalog.newBuilder().addMembers(a).addMembers(b);

  private static Member member(String id, int maxLevel) {
    return Member.newBuilder().setId(id).setLevels(new Levels(1, maxLevel).toMessage()).build();
  }

  private static LevelReport report(Member member, int folderLevel) {
    return LevelReport.newBuilder()
        .setNode(member)
        .setFolderLevel(folderLevel)
        .setBrokersSettled(true)
        .build();
  }

  /** The level in use and the required one, after a step. */
  private List<Integer> step(LevelReport... reports) {
    LevelEdits.raise(catalog, List.of(reports));
    return List.of(Levels.inUse(catalog), Levels.required(catalog));
  }

  @Test
  void aLevelIsUsedOnlyOnceEveryFolderIsMarked() {
    assertThat(step(report(a, 1), report(b, 1))).containsExactly(1, 3);
    assertThat(step(report(a, 3), report(b, 1))).containsExactly(1, 3);
    assertThat(step(report(a, 3), report(b, 3))).containsExactly(3, 3);
    assertThat(LevelEdits.mayRise(catalog.build())).isFalse();
  }

  @Test
  void aMemberThatIsSilentOrHasGoneBackHoldsTheLevel() {
    assertThat(step(report(a, 1))).containsExactly(1, 1);
    assertThat(step(report(a, 1), report(member("b", 1), 1))).containsExactly(1, 1);
  }

  @Test
  void aDrainingMemberCountsLikeAnyOther() {
    catalog.getMembersBuilder(1).setState(Member.State.DRAINING);
    assertThat(step(report(a, 1), report(b, 1))).containsExactly(1, 3);
  }

  @Test
  void aBrokerThatOneNodeSeesOrMaySoonSeeHoldsTheLevel() {
    LevelReport unsettled = report(b, 1).toBuilder().setBrokersSettled(false).build();
    assertThat(step(report(a, 1), unsettled)).containsExactly(1, 1);

    BrokerLevels broker = BrokerLevels.newBuilder().setLevels(new Levels(1, 2).toMessage()).build();
    assertThat(step(report(a, 1), report(b, 1).toBuilder().addBrokers(broker).build()))
        .containsExactly(1, 2);
  }

  @Test
  void aJoinThatComesBeforeTheRaiseStopsIt() {
    MemberEdits.register(catalog, member("c", 1));
    assertThat(step(report(a, 1), report(b, 1))).containsExactly(1, 1);
  }

  @Test
  void aJoinThatComesAfterTheFirstStepIsRefused() {
    assertThat(step(report(a, 1), report(b, 1))).containsExactly(1, 3);
    assertThatThrownBy(() -> MemberEdits.register(catalog, member("c", 2)))
        .hasMessageContaining("the cluster is at level 3, and c supports only levels 1 to 2");
  }

  @Test
  void aNodeThatHasDroppedTheClustersLevelIsRefused() {
    Member later = Member.newBuilder().setId("c").setLevels(new Levels(2, 4).toMessage()).build();
    assertThatThrownBy(() -> MemberEdits.register(catalog, later))
        .hasMessageContaining("first upgrade to a release that supports both level 1 and level 2");
  }

  @Test
  void aNewClusterBeginsAtTheHighestLevelThatItsFoundersShare() {
    assertThat(Levels.inUse(Controller.found(List.of(a, b)))).isEqualTo(3);
  }
}
