package dev.superstep.node.replication;

import com.google.protobuf.ByteString;
import com.google.protobuf.MessageLite;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The state that a group replicates. Equal commands in equal order must lead to equal states. */
public interface Machine extends AutoCloseable {
  /**
   * Applies a command and gives its answer. May block while earlier ones are in progress. The
   * futures complete in call order, and fail only if the machine is broken.
   */
  CompletableFuture<? extends MessageLite> apply(ByteString command);

  /** Writes the state after all earlier commands into an empty folder, as flat, synced files. */
  CompletableFuture<Void> checkpoint(Path folder);

  /** What broke the machine in the background, if anything did. */
  @Nullable Throwable failure();

  @Override
  void close();

  /** Reads all of a checkpoint, and reports damage as DATA_LOSS. */
  interface Verifier {
    void verify(Path checkpoint) throws IOException;
  }

  /** Makes machines, empty or from a checkpoint, which it verifies. */
  interface Loader extends Verifier {
    Machine open(Path work, @Nullable Path checkpoint) throws IOException;
  }
}
