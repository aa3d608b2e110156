package dev.superstep.node.faults;

import dev.superstep.node.faults.FaultyNetwork.Message;
import dev.superstep.proto.internal.RaftCall;
import dev.superstep.proto.internal.ShardKey;
import dev.superstep.proto.internal.SnapshotChunk;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;

/** Tells what a message between two nodes is about. */
final class Messages {
  private Messages() {}

  static boolean isAbout(ShardKey group, Message message) {
    return switch (message.request()) {
      case RaftCall call -> call.getTo().getGroup().equals(group);
      case SnapshotChunk chunk -> chunk.getTo().getGroup().equals(group);
      default -> false;
    };
  }

  static boolean isSnapshot(Message message) {
    return message.request() instanceof SnapshotChunk;
  }

  static boolean asksForVote(Message message) {
    return message.request() instanceof RaftCall call && call.hasRequestVote();
  }

  /** Whether it carries an entry that names both the old voters and the new. */
  static boolean changesVoters(Message message) {
    return entries(message).stream()
        .anyMatch(entry -> entry.getConfigurationEntry().getOldPeersCount() > 0);
  }

  static List<LogEntryProto> entries(Message message) {
    return append(message).getEntriesList();
  }

  static long termOf(Message message) {
    return append(message).getLeaderTerm();
  }

  private static AppendEntriesRequestProto append(Message message) {
    try {
      return message.request() instanceof RaftCall call
          ? AppendEntriesRequestProto.parseFrom(call.getAppendEntries().asReadOnlyByteBuffer())
          : AppendEntriesRequestProto.getDefaultInstance();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
