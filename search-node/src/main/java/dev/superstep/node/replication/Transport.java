package dev.superstep.node.replication;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.proto.internal.PeerServiceGrpc;
import dev.superstep.proto.internal.RaftCall;
import dev.superstep.proto.internal.RaftReply;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.proto.RaftProtos.AppendEntriesReplyProto;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotReplyProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotRequestProto;
import org.apache.ratis.proto.RaftProtos.RaftRpcReplyProto;
import org.apache.ratis.proto.RaftProtos.RaftRpcRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteReplyProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.proto.RaftProtos.StartLeaderElectionReplyProto;
import org.apache.ratis.proto.RaftProtos.StartLeaderElectionRequestProto;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.rpc.RpcFactory;
import org.apache.ratis.rpc.RpcType;
import org.apache.ratis.server.RaftConfiguration;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.RaftServerRpc;
import org.apache.ratis.server.ServerFactory;
import org.apache.ratis.server.leader.FollowerInfo;
import org.apache.ratis.server.leader.LeaderState;
import org.apache.ratis.server.leader.LogAppender;
import org.jspecify.annotations.Nullable;

/**
 * Sends one replica's Raft messages over the node's own gRPC connections. A node so has one port
 * and one TLS set-up, and each message names the replica that it is meant for.
 *
 * <p>A group of two cannot vote out a member whose data is gone, since that needs both. But all it
 * ever committed is on both, so the survivor may safely answer in the other's place. The same need
 * arises halfway through a change of voters to or from a pair. A third replica may then hold
 * commits that this one lacks, so the answer given is only one that all the others have given too.
 */
final class Transport implements RaftServerRpc, ServerFactory {
  /** How Ratis, which makes transports by class name, is handed this one. */
  public static final class Type implements RpcType {
    @Override
    public String name() {
      return Type.class.getName();
    }

    @Override
    public RpcFactory newFactory(Parameters parameters) {
      return parameters.getNonNull(name(), Transport.class);
    }
  }

  private final ReplicaId self;
  private final ReplicaContext context;
  private final Leadership leadership;
  private final LogFolder logFolder;
  private final Snapshots snapshots;
  private final LogHolds holds;
  private final Consumer<Throwable> onFailure;
  private final Runnable scrub;
  private final Set<ReplicaId> gone = ConcurrentHashMap.newKeySet();

  /** Joiners that the catalog has given up. They may still answer, when a witness no longer can. */
  private final Set<ReplicaId> calledOff = ConcurrentHashMap.newKeySet();

  private volatile @Nullable RaftServer server;

  Transport(
      ReplicaId self,
      ReplicaContext context,
      Leadership leadership,
      LogFolder logFolder,
      Snapshots snapshots,
      LogHolds holds,
      Consumer<Throwable> onFailure,
      Runnable scrub) {
    this.scrub = scrub;
    this.self = self;
    this.context = context;
    this.leadership = leadership;
    this.logFolder = logFolder;
    this.snapshots = snapshots;
    this.holds = holds;
    this.onFailure = onFailure;
  }

  Parameters asParameters() {
    Parameters parameters = new Parameters();
    parameters.put(getRpcType().name(), this, Transport.class);
    return parameters;
  }

  void noteGone(ReplicaId replica) {
    gone.add(replica);
  }

  void noteCalledOff(ReplicaId joiner) {
    calledOff.add(joiner);
  }

  boolean isGivenUp(ReplicaId replica) {
    return gone.contains(replica) || calledOff.contains(replica);
  }

  /** Whether this replica answers for the other, as the class comment explains. */
  boolean standsInFor(ReplicaId other, RaftConfiguration voters) {
    return (gone.contains(other)
            || (calledOff.contains(other) && witnesses(other, voters).isEmpty()))
        && !isGivenUp(self)
        && voters.getAllPeers().contains(self.peer())
        && Stream.of(voters.getCurrentPeers(), voters.getPreviousPeers())
            .anyMatch(peers -> peers.size() == 2 && peers.contains(other.peer()));
  }

  /** The voters that must agree with an answer given for the absent one; none in a plain pair. */
  List<ReplicaId> witnesses(ReplicaId absent, RaftConfiguration voters) {
    return voters.getAllPeers().stream()
        .map(peer -> ReplicaId.of(self.group(), peer.getId()))
        .filter(voter -> !voter.equals(self) && !voter.equals(absent))
        .toList();
  }

  /** Sends a message, and waits for the reply. */
  RaftReply send(ReplicaId to, RaftCall.Builder call) throws IOException {
    call.setTo(to.address(context.clusterId()));
    Duration timeout = context.settings().electionTimeout().multipliedBy(2);
    try {
      RaftReply reply =
          Peers.await(
              context
                  .peers()
                  .call(to.node(), PeerServiceGrpc.getRaftMethod(), call.build(), timeout));
      if (reply.getGone()) {
        noteGone(to);
        throw new IOException("its copy is lost");
      }
      return reply;
    } catch (SuperstepException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /** Returns the index of the snapshot that the replica now has. */
  long sendSnapshot(ReplicaId to, SnapshotSender.Meanwhile meanwhile) throws IOException {
    holds.beginTransfer(to, snapshots.index());
    try {
      return SnapshotSender.send(snapshots, to, context, meanwhile);
    } catch (SuperstepException e) {
      if (e.code() == Code.DATA_LOSS) {
        // The bad disk may be this one or that one.
        scrub.run();
      }
      throw new IOException(e.getMessage(), e);
    } finally {
      holds.endTransfer(to);
    }
  }

  void fail(Throwable failure) {
    onFailure.accept(failure);
  }

  @Override
  public RequestVoteReplyProto requestVote(RequestVoteRequestProto request) throws IOException {
    if (!request.getPreVote()) {
      logFolder.sync();
    }
    RaftRpcRequestProto envelope = request.getServerRequest();
    ReplicaId voter = addressee(envelope);
    RaftGroupId group = self.raftGroup(context.clusterId());
    RaftConfiguration voters = requireNonNull(server).getDivision(group).getRaftConf();
    if (standsInFor(voter, voters)) {
      for (ReplicaId witness : witnesses(voter, voters)) {
        if (!askForVote(witness, request).getServerReply().getSuccess()) {
          throw new IOException(witness.node() + " refuses its vote");
        }
      }
      return RequestVoteReplyProto.newBuilder()
          .setServerReply(
              RaftRpcReplyProto.newBuilder().setReplyId(envelope.getReplyId()).setSuccess(true))
          .setTerm(request.getCandidateTerm())
          .build();
    }
    return askForVote(voter, request);
  }

  private RequestVoteReplyProto askForVote(ReplicaId voter, RequestVoteRequestProto request)
      throws IOException {
    RaftReply reply = send(voter, RaftCall.newBuilder().setRequestVote(bytes(request)));
    return RequestVoteReplyProto.parseFrom(reply.getReply().asReadOnlyByteBuffer());
  }

  @Override
  public StartLeaderElectionReplyProto startLeaderElection(StartLeaderElectionRequestProto request)
      throws IOException {
    RaftReply reply =
        send(
            addressee(request.getServerRequest()),
            RaftCall.newBuilder().setStartElection(bytes(request)));
    return StartLeaderElectionReplyProto.parseFrom(reply.getReply().asReadOnlyByteBuffer());
  }

  @Override
  public AppendEntriesReplyProto appendEntries(AppendEntriesRequestProto request) {
    throw new UnsupportedOperationException("Appender sends entries itself");
  }

  @Override
  public InstallSnapshotReplyProto installSnapshot(InstallSnapshotRequestProto request) {
    throw new UnsupportedOperationException("SnapshotSender sends snapshots");
  }

  static ByteString bytes(org.apache.ratis.thirdparty.com.google.protobuf.MessageLite message) {
    return UnsafeByteOperations.unsafeWrap(message.toByteArray());
  }

  private ReplicaId addressee(RaftRpcRequestProto envelope) {
    return ReplicaId.of(self.group(), RaftPeerId.valueOf(envelope.getReplyId()));
  }

  @Override
  public LogAppender newLogAppender(
      RaftServer.Division division, LeaderState state, FollowerInfo follower) {
    ReplicaId to = ReplicaId.of(self.group(), follower.getId());
    return new Appender(division, state, follower, to, this, leadership);
  }

  @Override
  public RaftServerRpc newRaftServerRpc(RaftServer server) {
    this.server = server;
    return this;
  }

  @Override
  public RpcType getRpcType() {
    return new Type();
  }

  @Override
  public InetSocketAddress getInetSocketAddress() {
    return new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
  }

  // The port and the connections are the node's, so there is nothing to open, mend or close.

  @Override
  public void start() {}

  @Override
  public void addRaftPeers(Collection<RaftPeer> peers) {}

  @Override
  public void handleException(RaftPeerId peer, Exception exception, boolean reconnect) {}

  @Override
  public void close() {}
}
