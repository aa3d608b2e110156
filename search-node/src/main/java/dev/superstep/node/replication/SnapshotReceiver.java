package dev.superstep.node.replication;

import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.proto.internal.SnapshotChunk;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Collects the chunks of a leader's snapshot in a draft. */
final class SnapshotReceiver {
  private static final Pattern FILE_NAME = Pattern.compile("[\\w-][\\w.-]*");

  private final Snapshots snapshots;
  private final Machine.Loader loader;
  private @Nullable Path draft;
  private long transfer;
  private int nextNumber;

  SnapshotReceiver(Snapshots snapshots, Machine.Loader loader) {
    this.snapshots = snapshots;
    this.loader = loader;
  }

  /** Takes a chunk. After the last, returns the draft, verified and synced. */
  @Nullable Path accept(SnapshotChunk chunk) throws IOException {
    if (chunk.getNumber() == 0) {
      draft = snapshots.draft("receiving");
      transfer = chunk.getTransfer();
      nextNumber = 0;
    }
    if (draft == null || chunk.getTransfer() != transfer || chunk.getNumber() != nextNumber) {
      throw new SuperstepException(Code.UNAVAILABLE, "the snapshot's transfer was interrupted");
    }
    nextNumber++;
    Path state = Snapshots.stateOf(draft);
    if (chunk.hasDescription()) {
      for (Path file : DurableFiles.list(state)) {
        DurableFiles.sync(file);
      }
      loader.verify(state);
      return draft;
    }
    if (!FILE_NAME.matcher(chunk.getFile()).matches()) {
      throw SuperstepException.invalid(
          "a snapshot has no file " + SuperstepException.quote(chunk.getFile()));
    }
    try (OutputStream file =
        Files.newOutputStream(
            state.resolve(chunk.getFile()), StandardOpenOption.CREATE, StandardOpenOption.APPEND)) {
      chunk.getData().writeTo(file);
    }
    return null;
  }
}
