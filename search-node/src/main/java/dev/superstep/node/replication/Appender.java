package dev.superstep.node.replication;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.superstep.proto.internal.RaftCall;
import dev.superstep.proto.internal.RaftReply;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Semaphore;
import org.apache.ratis.proto.RaftProtos.AppendEntriesReplyProto;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.rpc.CallId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.leader.FollowerInfo;
import org.apache.ratis.server.leader.LeaderState;
import org.apache.ratis.server.leader.LogAppenderBase;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.raftlog.RaftLog;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The leader's thread for one follower. It has one message in flight, which carries all that has
 * come up since the last: entries, a new commit index, a strict read's question.
 *
 * <p>Unlike Ratis's own appenders it announces a commit at once, not with the next heartbeat, so a
 * follower can serve a write within a round trip of its acknowledgement.
 */
final class Appender extends LogAppenderBase {
  private static final Logger logger = LoggerFactory.getLogger(Appender.class);
  private static final long RETRY_MILLIS = 50;

  private final ReplicaId to;
  private final Transport transport;
  private final Leadership leadership;
  private final long term;

  /** Ratis's own signal is lost if it comes just before the wait. */
  private final Semaphore work = new Semaphore(0);

  private long sentAt;
  private long snapshotAllowedAt = System.nanoTime();
  private long sentCommit = -1;
  private boolean reachable = true;

  /** The follower's last reply; null after a failure, when it gets only heartbeats. */
  private volatile @Nullable RaftReply report;

  private volatile long fitSince;
  private volatile long confirmedRound;

  Appender(
      RaftServer.Division division,
      LeaderState state,
      FollowerInfo follower,
      ReplicaId to,
      Transport transport,
      Leadership leadership) {
    super(division, state, follower);
    this.to = to;
    this.transport = transport;
    this.leadership = leadership;
    this.term = division.getInfo().getCurrentTerm();
    // Ratis would wait for a snapshot to be tried on each new voter; we send one only if needed.
    follower.setAttemptedToInstallSnapshot();
  }

  ReplicaId follower() {
    return to;
  }

  boolean serves(ReplicaId follower, long term) {
    return to.equals(follower) && this.term == term;
  }

  /** Whether the follower has owned this leader in this term, in this round or a later one. */
  boolean hasConfirmed(long term, long round) {
    return this.term == term && confirmedRound >= round;
  }

  boolean isShortOfSpace() {
    RaftReply last = report;
    return last != null && last.getShortOfSpace();
  }

  /** Whether the follower could take over at once, and has been able to for this long. */
  boolean isFitToLead(Duration steadyFor) {
    RaftReply last = report;
    return last != null
        && last.getFitToLead()
        && System.nanoTime() - fitSince >= steadyFor.toNanos()
        && getFollower().getLastRpcResponseTime().elapsedTimeMs()
            < getServer().properties().minRpcTimeoutMs();
  }

  @Override
  public void notifyLogAppender() {
    work.release();
  }

  @Override
  public void run() throws InterruptedException {
    leadership.add(this);
    try {
      while (isRunning()) {
        work.drainPermits();
        try {
          step();
        } catch (IOException e) {
          noteFailure(e);
        }
      }
    } finally {
      leadership.remove(this);
    }
  }

  private void step() throws IOException, InterruptedException {
    if (transport.standsInFor(to, getServer().getRaftConf())) {
      standIn();
      return;
    }
    long round = leadership.round();
    long untilHeartbeat = leadership.heartbeat().toNanos() - (System.nanoTime() - sentAt);
    RaftReply last = report;
    boolean open = last != null && !last.getBusy();
    long next = getFollower().getNextIndex();
    TermIndex previous = getPrevious(next);
    boolean purged = next < getRaftLog().getStartIndex() || (next > 0 && previous == null);
    if (open && purged && !isShortOfSpace() && System.nanoTime() - snapshotAllowedAt >= 0) {
      sendSnapshot();
    } else if (open && !purged && hasAppendEntries()) {
      send(entriesFrom(next), previous, round);
    } else if (last == null
        || untilHeartbeat <= 0
        || round > confirmedRound
        || committed() > sentCommit) {
      send(List.of(), previous, round);
    } else {
      long nanos = open ? untilHeartbeat : MILLISECONDS.toNanos(RETRY_MILLIS);
      if (!work.tryAcquire(nanos, NANOSECONDS)) {
        send(List.of(), previous, round);
      }
    }
  }

  private void sendSnapshot() throws IOException {
    try {
      transport.sendSnapshot(to, getFollower());
    } catch (IOException e) {
      snapshotAllowedAt = System.nanoTime() + leadership.heartbeat().multipliedBy(10).toNanos();
      throw e;
    }
  }

  private List<LogEntryProto> entriesFrom(long first) throws IOException {
    List<LogEntryProto> entries = new ArrayList<>();
    long end = getRaftLog().getNextIndex();
    for (long index = first, bytes = 0; index < end && bytes < LogEntries.PART_BYTES; index++) {
      LogEntryProto entry;
      try {
        entry = getRaftLog().get(index);
      } catch (IOException e) {
        if (isRunning() && index >= getRaftLog().getStartIndex()) {
          transport.fail(e);
        }
        throw e;
      }
      if (entry == null) {
        break;
      }
      entries.add(entry);
      bytes += entry.getSerializedSize();
    }
    return entries;
  }

  private void send(List<LogEntryProto> entries, @Nullable TermIndex previous, long round)
      throws IOException {
    FollowerInfo follower = getFollower();
    long commit = committed();
    AppendEntriesRequestProto request =
        getLeaderState()
            .newAppendEntriesRequestProto(follower, entries, previous, CallId.getAndIncrement());
    if (previous == null) {
      // Nothing shows that the follower's log agrees with ours, so none of it may be committed.
      request = request.toBuilder().setLeaderCommit(RaftLog.INVALID_LOG_INDEX).build();
    }
    RaftCall.Builder call = RaftCall.newBuilder().setAppendEntries(Transport.bytes(request));
    if (commit >= 0) {
      call.setCommitIndex(commit);
    }
    sentAt = System.nanoTime();
    sentCommit = previous == null && !entries.isEmpty() ? -1 : commit;
    follower.updateLastRpcSendTime(entries.isEmpty());
    RaftReply reply = transport.send(to, call);
    AppendEntriesReplyProto result =
        AppendEntriesReplyProto.parseFrom(reply.getReply().asReadOnlyByteBuffer());
    if (result.getResult() == AppendEntriesReplyProto.AppendResult.NOT_LEADER) {
      onFollowerTerm(result.getTerm());
      throw new IOException("it has moved on to term " + result.getTerm());
    }
    noteReport(reply);
    confirm(round);
    getLeaderState().onFollowerCommitIndex(follower, result.getFollowerCommit());
    if (result.getResult() != AppendEntriesReplyProto.AppendResult.SUCCESS) {
      follower.setNextIndex(Math.min(result.getNextIndex(), getRaftLog().getNextIndex()));
      sentCommit = -1;
    } else if (!entries.isEmpty()) {
      matched(entries.getLast().getIndex());
    } else if (previous != null && result.getFollowerCommit() >= previous.getIndex()) {
      matched(previous.getIndex());
    } else if (previous == null && result.getFollowerCommit() >= 0) {
      // Ratis starts each attempt to add a voter at entry 0, whatever earlier ones have delivered.
      matched(result.getFollowerCommit());
    }
  }

  private void standIn() throws InterruptedException {
    report = null;
    long agreedRound = leadership.round();
    // Read before the voters: what is appended after they have changed needs the new witnesses.
    long agreedIndex = getRaftLog().getNextIndex() - 1;
    for (ReplicaId witness : transport.witnesses(to, getServer().getRaftConf())) {
      Appender other = leadership.appenderOf(witness, term).orElse(null);
      agreedRound = Math.min(agreedRound, other == null ? 0 : other.confirmedRound);
      agreedIndex = Math.min(agreedIndex, other == null ? -1 : other.getFollower().getMatchIndex());
    }
    confirm(agreedRound);
    matched(agreedIndex);
    var _ = work.tryAcquire(RETRY_MILLIS, MILLISECONDS);
  }

  private void matched(long index) {
    getFollower().updateNextIndex(index + 1);
    // A voter in training is promoted on such news, even if it is no further than before.
    if (getFollower().updateMatchIndex(index)
        || getLeaderState().isFollowerBootstrapping(getFollower())) {
      getLeaderState().onFollowerSuccessAppendEntries(getFollower());
    }
  }

  private void confirm(long round) {
    getFollower().updateLastRpcResponseTime();
    if (round > confirmedRound) {
      confirmedRound = round;
      leadership.settle();
    }
  }

  /** The commit index, or -1 while this leader may not know all that earlier ones committed. */
  private long committed() {
    return getServer().getInfo().isLeaderReady() ? getRaftLog().getLastCommittedIndex() : -1;
  }

  private void noteReport(RaftReply reply) {
    RaftReply last = report;
    if (last == null || !last.getFitToLead()) {
      fitSince = System.nanoTime();
    }
    report = reply;
    if (!reachable) {
      reachable = true;
      logger.debug("{}: {} follows again", leadership.name(), to.node());
    }
  }

  private void noteFailure(IOException failure) throws InterruptedException {
    report = null;
    if (reachable && isRunning()) {
      reachable = false;
      logger.debug(
          "{}: {} does not follow: {}", leadership.name(), to.node(), failure.getMessage());
    }
    Thread.sleep(RETRY_MILLIS);
  }

  @Override
  public long getCallId() {
    return CallId.get();
  }

  @Override
  public Comparator<Long> getCallIdComparator() {
    return CallId.getComparator();
  }
}
