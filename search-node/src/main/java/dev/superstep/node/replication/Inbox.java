package dev.superstep.node.replication;

import static java.util.Objects.requireNonNullElse;

import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.proto.internal.RaftCall;
import dev.superstep.proto.internal.RaftReply;
import java.io.IOException;
import java.util.ArrayDeque;
import org.apache.ratis.proto.RaftProtos.AppendEntriesReplyProto;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.RaftRpcRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.proto.RaftProtos.StartLeaderElectionRequestProto;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.DivisionInfo;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.util.LifeCycle;

/** Passes other replicas' messages to Ratis, and tells the leader how this one is doing. */
final class Inbox {
  /** Ratis holds every entry in memory until it is applied, so a slow replica must ask for less. */
  private static final long MAX_BACKLOG_BYTES = 8 << 20;

  private record Received(long lastIndex, int bytes) {}

  private final RaftServer.Division division;
  private final RaftServer server;
  private final Progress progress;
  private final ReplicaContext context;
  private final ArrayDeque<Received> backlog = new ArrayDeque<>();
  private long backlogBytes;
  private volatile boolean leaving;

  Inbox(RaftServer.Division division, Progress progress, ReplicaContext context) {
    this.division = division;
    this.server = division.getRaftServer();
    this.progress = progress;
    this.context = context;
  }

  /** From now on, tells leaders not to hand over to this replica. */
  void declineToLead() {
    leaving = true;
  }

  private boolean isFitToLead() {
    return !leaving && progress.hasReplayed() && !progress.isLagging() && !context.isShortOfSpace();
  }

  RaftReply receive(RaftCall call) throws IOException {
    return switch (call.getRequestCase()) {
      case APPEND_ENTRIES -> append(call);
      case REQUEST_VOTE ->
          vote(RequestVoteRequestProto.parseFrom(call.getRequestVote().asReadOnlyByteBuffer()));
      case START_ELECTION ->
          reply(
                  server.startLeaderElection(
                      StartLeaderElectionRequestProto.parseFrom(
                          call.getStartElection().asReadOnlyByteBuffer())))
              .build();
      case REQUEST_NOT_SET ->
          throw new SuperstepException(Code.UNIMPLEMENTED, "unknown Raft message");
    };
  }

  private RaftReply vote(RequestVoteRequestProto request) throws IOException {
    if (division.getInfo().getLifeCycleState() == LifeCycle.State.STARTING) {
      wake(request.getServerRequest());
    }
    return reply(server.requestVote(request)).build();
  }

  /**
   * Ratis lets a replica that starts halfway through joining or leaving vote only once it has heard
   * from a leader, and without its vote there may never be one. An empty heartbeat in its own term
   * ends that wait, and changes neither its log nor its vote.
   */
  private synchronized void wake(RaftRpcRequestProto fromCandidate) throws IOException {
    DivisionInfo info = division.getInfo();
    RaftPeerId candidate = RaftPeerId.valueOf(fromCandidate.getRequestorId());
    if (info.getLifeCycleState() != LifeCycle.State.STARTING
        || division.getRaftConf().getPeer(candidate) == null) {
      return;
    }
    RaftPeerId leader = requireNonNullElse(info.getLeaderId(), candidate);
    server.appendEntries(
        AppendEntriesRequestProto.newBuilder()
            .setServerRequest(fromCandidate.toBuilder().setRequestorId(leader.toByteString()))
            .setLeaderTerm(info.getCurrentTerm())
            .setLeaderCommit(RaftLog.INVALID_LOG_INDEX)
            .build());
  }

  /** One at a time: Ratis would acknowledge a repeated append before the first is on disk. */
  private synchronized RaftReply append(RaftCall call) throws IOException {
    AppendEntriesRequestProto request =
        AppendEntriesRequestProto.parseFrom(call.getAppendEntries().asReadOnlyByteBuffer());
    AppendEntriesReplyProto result = server.appendEntries(request);
    if (result.getResult() != AppendEntriesReplyProto.AppendResult.NOT_LEADER) {
      progress.noteContact();
      if (call.hasCommitIndex()) {
        progress.noteCommit(call.getCommitIndex());
      }
    }
    if (result.getResult() == AppendEntriesReplyProto.AppendResult.SUCCESS
        && request.getEntriesCount() > 0) {
      backlog.add(new Received(result.getMatchIndex(), call.getAppendEntries().size()));
      backlogBytes += backlog.getLast().bytes();
    }
    while (!backlog.isEmpty() && backlog.getFirst().lastIndex() <= progress.applied()) {
      backlogBytes -= backlog.removeFirst().bytes();
    }
    // Entries that are not committed yet may need later ones to become so.
    boolean applying = progress.applied() < result.getFollowerCommit();
    return reply(result)
        .setBusy((applying && backlogBytes > MAX_BACKLOG_BYTES) || context.isOutOfSpace())
        .setFitToLead(isFitToLead())
        .setShortOfSpace(context.isShortOfSpace())
        .build();
  }

  private static RaftReply.Builder reply(
      org.apache.ratis.thirdparty.com.google.protobuf.MessageLite message) {
    return RaftReply.newBuilder().setReply(Transport.bytes(message));
  }
}
