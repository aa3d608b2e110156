package org.apache.ratis.server.impl;

import java.io.IOException;
import java.lang.reflect.Field;
import org.apache.ratis.proto.RaftProtos.RequestVoteReplyProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.leader.LeaderState.StepDownReason;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.raftlog.segmented.SegmentedRaftLog;
import org.apache.ratis.util.AwaitToRun;
import org.jspecify.annotations.NullMarked;

/**
 * The steps that Superstep needs and Ratis does not expose. The class sits in Ratis's package, so
 * that an upgrade which moves any of this but one private field fails to compile.
 */
@NullMarked
public final class RatisInternals {
  private RatisInternals() {}

  /**
   * Votes as Raft has it, by terms and logs alone. Ratis also wants both sides among the voters
   * that this replica knows, but a replica that has missed a change does not know the present ones,
   * and can learn them only from the leader that it is refusing to elect.
   */
  public static RequestVoteReplyProto vote(
      RaftServer.Division division, RequestVoteRequestProto request) throws IOException {
    RaftServerImpl server = (RaftServerImpl) division;
    ServerState state = server.getState();
    RaftPeerId candidate = RaftPeerId.valueOf(request.getServerRequest().getRequestorId());
    TermIndex candidateLast = TermIndex.valueOf(request.getCandidateLastEntry());
    synchronized (server) {
      boolean granted =
          server.getInfo().isAlive()
              && ServerState.compareLog(state.getLastEntry(), candidateLast) <= 0
              && (request.getPreVote()
                  ? !hasLeader(server)
                  : cast(server, candidate, request.getCandidateTerm()));
      return ServerProtoUtils.toRequestVoteReplyProto(
          candidate,
          server.getMemberId(),
          granted,
          state.getCurrentTerm(),
          /* shouldShutdown= */ false,
          state.getLastEntry(),
          request.getServerRequest().getCallId());
    }
  }

  private static boolean hasLeader(RaftServerImpl server) {
    // The timer of a replica that is no voter says nothing: see postponeElection.
    return server.getInfo().isLeader()
        || (server.getRaftConf().containsInConf(server.getId())
            && server.getState().getLeaderId() != null
            && server
                .getRole()
                .getFollowerState()
                .filter(FollowerState::isCurrentLeaderValid)
                .isPresent());
  }

  private static boolean cast(RaftServerImpl server, RaftPeerId candidate, long term)
      throws IOException {
    ServerState state = server.getState();
    if (term > state.getCurrentTerm()) {
      var _ = server.changeToFollowerAndPersistMetadata(term, false, "candidate:" + candidate);
    }
    if (term < state.getCurrentTerm()
        || (state.getVotedFor() != null && !state.getVotedFor().equals(candidate))) {
      return false;
    }
    state.grantVote(candidate);
    state.persistMetadata();
    postponeElection(server);
    return true;
  }

  /** The term, once any vote that is being decided has been. */
  public static long settledTerm(RaftServer.Division division) {
    RaftServerImpl server = (RaftServerImpl) division;
    synchronized (server) {
      return server.getState().getCurrentTerm();
    }
  }

  /**
   * Closes a replica. Ratis would take the log's lock and then wait for the thread that evicts the
   * log's cache, which may be waiting for that lock; so that thread is stopped first.
   */
  public static void close(RaftServer.Division division) {
    try {
      Field eviction = SegmentedRaftLog.class.getDeclaredField("cacheEviction");
      eviction.setAccessible(true);
      ((AwaitToRun) eviction.get(division.getRaftLog())).close();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Ratis's log has changed", e);
    }
    division.close();
  }

  /** Restarts a follower's election timer. */
  public static void postponeElection(RaftServer.Division division) {
    var _ = ((RaftServerImpl) division).updateLastRpcTime(FollowerState.UpdateType.REQUEST_VOTE);
  }

  /** Makes a leader a follower, in this term or a later one. */
  public static void stepDown(RaftServer.Division division, long term) {
    StepDownReason reason =
        term > division.getInfo().getCurrentTerm()
            ? StepDownReason.HIGHER_TERM
            : StepDownReason.LOST_MAJORITY_HEARTBEATS;
    ((RaftServerImpl) division)
        .getRole()
        .getLeaderState()
        .ifPresent(leader -> leader.submitStepDownEvent(term, reason));
  }
}
