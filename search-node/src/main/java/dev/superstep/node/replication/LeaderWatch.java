package dev.superstep.node.replication;

import java.time.Duration;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.impl.RatisInternals;
import org.apache.ratis.server.raftlog.RaftLog;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Deposes a leader that can commit nothing, while its heartbeats keep the others from electing one
 * that could. Ratis looks for a lost majority only when no write has come for a timeout, and never
 * for a disk that hangs.
 */
final class LeaderWatch {
  private static final Logger logger = LoggerFactory.getLogger(LeaderWatch.class);

  private final RaftServer.Division division;
  private final Leadership leadership;
  private final Duration patience;
  private long answeredAt = System.nanoTime();
  private long syncedAt = System.nanoTime();
  private long syncedIndex;

  LeaderWatch(RaftServer.Division division, Leadership leadership, Duration patience) {
    this.division = division;
    this.leadership = leadership;
    this.patience = patience;
  }

  /** Call it often, from one thread. */
  void check() {
    long now = System.nanoTime();
    boolean leads = division.getInfo().isLeader();
    if (!leads || leadership.isAnsweredByMajority(division.getRaftConf())) {
      answeredAt = now;
    }
    RaftLog log = division.getRaftLog();
    long synced = log.getFlushIndex();
    if (!leads || synced != syncedIndex || synced + 1 >= log.getNextIndex()) {
      syncedIndex = synced;
      syncedAt = now;
    }
    if (now - answeredAt > patience.toNanos()) {
      stepDown("too few replicas answer");
    } else if (now - syncedAt > patience.toNanos()
        && leadership.canBeReplaced(division.getRaftConf())) {
      stepDown("its disk does not answer");
    }
  }

  private void stepDown(String reason) {
    logger.warn("{} gives up the lead of {}: {}", leadership.node(), leadership.name(), reason);
    answeredAt = System.nanoTime();
    syncedAt = answeredAt;
    RatisInternals.stepDown(division, division.getInfo().getCurrentTerm());
  }
}
