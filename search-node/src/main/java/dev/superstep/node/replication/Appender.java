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
import org.apache.ratis.server.RaftConfiguration;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.impl.RatisInternals;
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
  private static final long MAX_LAG_ENTRIES = 1024;

  /** Nothing wakes a leaver's appender when the others' acknowledgements let it go on. */
  private static final long HELD_BACK_MILLIS = 2;

  private final ReplicaId to;
  private final Transport transport;
  private final Leadership leadership;
  private final long term;

  /** Ratis's own signal is lost if it comes just before the wait. */
  private final Semaphore work = new Semaphore(0);

  private long sentAt;
  private long snapshotAllowedAt = System.nanoTime();
  private long sentCommit = -1;
  private volatile boolean answering;

  /** The follower's last reply; null after a failure, when it gets only heartbeats. */
  private volatile @Nullable RaftReply report;

  private volatile long fitSince;
  private volatile long answeredAt = System.nanoTime();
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

  /** Whether the follower took the last message, or is answered for. */
  boolean isAnswering() {
    return answering && isRecent(answeredAt);
  }

  /** Whether a write that needs the follower would soon have it. */
  boolean isKeepingUp() {
    return isAnswering()
        && getFollower().getNextIndex() >= getRaftLog().getStartIndex()
        && getFollower().getMatchIndex() + MAX_LAG_ENTRIES > getRaftLog().getLastCommittedIndex();
  }

  /** How much of the log the follower has. One that is answered for has what the leader has. */
  long indexOnDisk(RaftConfiguration voters) {
    return transport.standsInFor(to, voters)
        ? getRaftLog().getFlushIndex()
        : getFollower().getMatchIndex();
  }

  private boolean isRecent(long nanoTime) {
    return System.nanoTime() - nanoTime < leadership.patience().toNanos();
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
        } catch (IOException | RuntimeException e) {
          // Ratis would replace this appender with one that never counts its follower as a voter.
          noteFailure(e);
        }
        if (isJoining()) {
          // Ratis promotes a joiner, or gives it up, only on such news or when no writes come.
          getLeaderState().onFollowerSuccessAppendEntries(getFollower());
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
    boolean open = last != null && !last.getBusy() && !isUnwanted();
    long next = getFollower().getNextIndex();
    RaftConfiguration voters = getServer().getRaftConf();
    TermIndex previous = getPrevious(next);
    boolean purged = next < getRaftLog().getStartIndex() || (next > 0 && previous == null);
    if (open && purged && !isShortOfSpace() && System.nanoTime() - snapshotAllowedAt >= 0) {
      sendSnapshot();
    } else if (open && !purged && next < endToSend(voters)) {
      send(entriesFrom(next, voters), previous, round);
    } else if (last == null
        || untilHeartbeat <= 0
        || round > confirmedRound
        || committed() > sentCommit) {
      send(List.of(), previous, round);
    } else if (open && !purged && hasAppendEntries()) {
      var _ = work.tryAcquire(HELD_BACK_MILLIS, MILLISECONDS);
    } else {
      long nanos = open ? untilHeartbeat : MILLISECONDS.toNanos(RETRY_MILLIS);
      if (!work.tryAcquire(nanos, NANOSECONDS)) {
        send(List.of(), previous, round);
      }
    }
  }

  private boolean isJoining() {
    return getLeaderState().isFollowerBootstrapping(getFollower());
  }

  /** A joiner that must not become a voter. Ratis is left to think that it has gone silent. */
  private boolean isUnwanted() {
    return isJoining() && (isShortOfSpace() || transport.isGivenUp(to));
  }

  /**
   * The index of the first entry that the follower may not have yet. A leaver's vote can still be
   * needed, but Ratis does not let it stand, so it must never have a longer log than all who can.
   * It gets only what a majority of those who stay have on disk.
   */
  private long endToSend(RaftConfiguration voters) {
    return isJoining() || voters.getCurrentPeers().contains(to.peer())
        ? getRaftLog().getNextIndex()
        : leadership.indexOnMajority(voters, term, getRaftLog().getFlushIndex()) + 1;
  }

  private void sendSnapshot() throws IOException {
    try {
      getFollower().setSnapshotIndex(transport.sendSnapshot(to, this::keepInTouch));
    } catch (IOException e) {
      snapshotAllowedAt = System.nanoTime() + leadership.heartbeat().multipliedBy(10).toNanos();
      throw e;
    }
  }

  /**
   * Sends heartbeats during a transfer, which may otherwise wait long on a replica that is gone.
   */
  private void keepInTouch() throws IOException {
    if (isUnwanted()) {
      throw new IOException("it is not to join after all");
    }
    try {
      if (System.nanoTime() - sentAt >= leadership.heartbeat().toNanos()) {
        send(List.of(), null, leadership.round());
      }
    } catch (IOException e) {
      if (!isRecent(answeredAt) || !isRunning()) {
        throw e;
      }
    }
  }

  private List<LogEntryProto> entriesFrom(long first, RaftConfiguration voters) throws IOException {
    List<LogEntryProto> entries = new ArrayList<>();
    long end = endToSend(voters);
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
      // An entry that names newer voters than these may make a leaver of the follower.
      if (entry == null || (entry.hasConfigurationEntry() && index > voters.getLogEntryIndex())) {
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
      if (result.getTerm() > term && isRunning()) {
        // Ratis's own way ignores a joiner, which would then refuse this leader for ever.
        RatisInternals.stepDown(getServer(), result.getTerm());
      }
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
    if (getFollower().updateMatchIndex(index)) {
      getLeaderState().onFollowerSuccessAppendEntries(getFollower());
    }
  }

  private void confirm(long round) {
    answeredAt = System.nanoTime();
    answering = true;
    if (!isUnwanted()) {
      getFollower().updateLastRpcResponseTime();
    }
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
    if (!answering) {
      logger.debug("{}: {} follows", leadership.name(), to.node());
    }
  }

  private void noteFailure(Exception failure) throws InterruptedException {
    report = null;
    if (answering && isRunning()) {
      logger.debug("{}: {} does not follow: {}", leadership.name(), to.node(), failure.toString());
    }
    answering = false;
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
