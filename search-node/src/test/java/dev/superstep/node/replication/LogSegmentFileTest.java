package dev.superstep.node.replication;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.StateMachineLogEntryProto;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.raftlog.segmented.SegmentedRaftLogOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Ratis writes the files, so a change in its format fails here. */
class LogSegmentFileTest {
  private static final int ENTRIES = 4;
  private static final int PREALLOCATED = 2048;

  @TempDir Path folder;
  private Path file;
  private byte[] whole;
  private int lastStart;
  private int lastEnd;

  @BeforeEach
  void writeLog() throws IOException {
    file = folder.resolve("log_inprogress_0");
    lastStart = write(ENTRIES - 1).length;
    whole = write(ENTRIES);
    lastEnd = whole.length;
    whole = Arrays.copyOf(whole, PREALLOCATED);
  }

  @Test
  void aWriteCutShortAnywhereCostsOnlyThatEntry() throws IOException {
    for (int cut = lastStart + 1; cut < lastEnd; cut++) {
      byte[] shortened = Arrays.copyOf(whole, cut);
      for (byte[] torn : List.of(shortened, Arrays.copyOf(shortened, PREALLOCATED))) {
        List<TermIndex> entries = new ArrayList<>();
        assertThat(scan(torn, entries)).as("cut at %d", cut).hasValue(lastStart);
        assertThat(entries).hasSize(ENTRIES - 1);
      }
    }
  }

  @Test
  void aFlippedBitInAnyEntryIsDamage() {
    for (int position = 0; position < lastEnd; position++) {
      for (int bit = 0; bit < Byte.SIZE; bit++) {
        byte[] flipped = whole.clone();
        flipped[position] ^= (byte) (1 << bit);
        assertThatThrownBy(
                () -> scan(flipped, new ArrayList<>()), "bit %d of byte %d", bit, position)
            .hasMessageContaining("is damaged");
      }
    }
  }

  @Test
  void aClosedFileMustHoldAllItsEntries() throws IOException {
    Files.delete(file);
    file = folder.resolve("log_0-" + (ENTRIES - 1));

    assertThat(scan(Arrays.copyOf(whole, lastEnd), new ArrayList<>())).isEmpty();
    assertThatThrownBy(() -> scan(Arrays.copyOf(whole, lastStart), new ArrayList<>()))
        .hasMessageContaining("is damaged");
  }

  private OptionalLong scan(byte[] bytes, List<TermIndex> entries) throws IOException {
    Files.write(file, bytes);
    return LogSegmentFile.in(folder).getFirst().scan(entries::add);
  }

  private byte[] write(int entries) throws IOException {
    try (var log =
        new SegmentedRaftLogOutputStream(
            file.toFile(), false, 1 << 20, PREALLOCATED, ByteBuffer.allocateDirect(1024))) {
      for (int index = 0; index < entries; index++) {
        var data = Message.valueOf("x".repeat(50 * index)).getContent();
        log.write(
            LogEntryProto.newBuilder()
                .setTerm(1)
                .setIndex(index)
                .setStateMachineLogEntry(StateMachineLogEntryProto.newBuilder().setLogData(data))
                .build());
      }
    }
    return Files.readAllBytes(file);
  }
}
