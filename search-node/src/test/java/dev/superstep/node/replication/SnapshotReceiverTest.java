package dev.superstep.node.replication;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import dev.superstep.proto.internal.SnapshotChunk;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SnapshotReceiverTest {
  private static final SnapshotChunk FIRST =
      SnapshotChunk.newBuilder()
          .setFile("a")
          .setData(ByteString.copyFromUtf8("data"))
          .setTotalBytes(1000)
          .build();
  private static final SnapshotChunk SECOND =
      FIRST.toBuilder().setNumber(1).clearTotalBytes().build();

  @TempDir Path folder;
  private SnapshotReceiver receiver;

  @BeforeEach
  void open() throws IOException {
    receiver = new SnapshotReceiver(new Snapshots(folder), null);
  }

  @Test
  void refusesAtOnceASnapshotThatCannotFit() {
    assertThatThrownBy(() -> receiver.accept(FIRST, 999)).hasMessageContaining("too full");
    assertThat(folder.resolve("snapshots")).isEmptyDirectory();
  }

  @Test
  void givesTheSpaceBackWhenTheDiskRunsShortHalfway() throws IOException {
    receiver.accept(FIRST, 1000);
    assertThatThrownBy(() -> receiver.accept(SECOND, -1)).hasMessageContaining("too full");
    assertThat(folder.resolve("snapshots")).isEmptyDirectory();
  }

  @Test
  void givesTheSpaceBackWhenTheSenderFallsSilent() throws IOException {
    receiver.accept(FIRST, 1000);
    receiver.expire(Duration.ofHours(1));
    assertThat(folder.resolve("snapshots")).isNotEmptyDirectory();
    receiver.expire(Duration.ZERO);
    assertThat(folder.resolve("snapshots")).isEmptyDirectory();
    assertThatThrownBy(() -> receiver.accept(SECOND, 1000)).hasMessageContaining("interrupted");
  }
}
