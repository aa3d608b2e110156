package dev.superstep.node.shard;

import dev.superstep.node.clicks.ClickIndex;
import dev.superstep.node.index.Checkpoint;
import dev.superstep.node.index.ShardIndex;
import dev.superstep.node.storage.ByteInput;
import dev.superstep.node.storage.ByteOutput;
import dev.superstep.node.storage.Disk;
import dev.superstep.node.storage.FileFormat;
import dev.superstep.node.storage.FileOutput;
import dev.superstep.node.storage.MappedFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;

/** All of a shard's state at one point in time, and the files that it is saved in. */
record ShardCheckpoint(
    Checkpoint index, List<AppliedBatches.Entry> batches, ClickIndex.Snapshot clicks) {
  private static final String BATCHES_FILE = "batches";
  private static final String CLICKS_FILE = "clicks";
  private static final FileFormat BATCHES = new FileFormat("list of batches", 0x54414253, 1);
  private static final FileFormat CLICKS = new FileFormat("click file", 0x4B4C4353, 1);

  /** Must run alone, between write steps. */
  static ShardCheckpoint of(ShardState state) {
    List<AppliedBatches.Entry> batches = state.batches().snapshot();
    ClickIndex.Snapshot clicks = state.clicks().snapshot();
    return new ShardCheckpoint(state.index().checkpoint(), batches, clicks);
  }

  static AppliedBatches readBatches(Path folder) throws IOException {
    return read(folder.resolve(BATCHES_FILE), BATCHES, AppliedBatches::read);
  }

  static ClickIndex readClicks(Path folder) throws IOException {
    return read(
        folder.resolve(CLICKS_FILE),
        CLICKS,
        in -> ClickIndex.readFrom(in, ClickIndex.DEFAULT_BYTES));
  }

  static void verify(Path folder) throws IOException {
    ShardIndex.verify(folder);
    MappedFile.open(folder.resolve(BATCHES_FILE), BATCHES).close();
    MappedFile.open(folder.resolve(CLICKS_FILE), CLICKS).close();
  }

  static void refuseNewer(Path folder) throws IOException {
    ShardIndex.refuseNewer(folder);
    MappedFile.refuseNewer(folder.resolve(BATCHES_FILE), BATCHES);
    MappedFile.refuseNewer(folder.resolve(CLICKS_FILE), CLICKS);
  }

  void writeAndClose(Path folder, Disk disk) {
    try (index) {
      index.writeTo(folder);
      write(disk, folder.resolve(BATCHES_FILE), BATCHES, out -> AppliedBatches.write(batches, out));
      write(disk, folder.resolve(CLICKS_FILE), CLICKS, clicks::writeTo);
      disk.syncFolder(folder);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void write(Disk disk, Path file, FileFormat format, Consumer<ByteOutput> content)
      throws IOException {
    try (FileOutput out = new FileOutput(disk, file, format)) {
      long root = out.position();
      content.accept(out);
      out.finish(root);
    }
  }

  private static <T> T read(Path file, FileFormat format, Function<ByteInput, T> content)
      throws IOException {
    try (MappedFile mapped = MappedFile.open(file, format)) {
      return content.apply(mapped.root());
    }
  }
}
