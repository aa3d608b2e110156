package dev.superstep.node.faults.disk;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/** A file or a folder, both as programs see it and as of its last sync. */
sealed interface Inode {
  void sync();

  /** Keeps what was synced, and a random part of the rest. */
  void forget(RandomGenerator random);

  /** Unsynced sectors reach the disk in any order, and so does a change of length. */
  final class File implements Inode {
    private static final int SECTOR_BYTES = 512;
    private static final ByteBuffer ZEROS = ByteBuffer.allocate(2 << 20);

    /** Both arrays leave out the zeros at the end, of which Ratis preallocates a megabyte. */
    private byte[] bytes = new byte[0];

    private int length;
    private byte[] synced = new byte[0];
    private int syncedLength;
    private int dirtyFrom = Integer.MAX_VALUE;
    private int dirtyTo;

    void writeTo(Path path) throws IOException {
      try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
        file.write(bytes);
        file.setLength(length);
      }
    }

    void write(int position, ByteBuffer data) {
      length = Math.max(length, position + data.remaining());
      if (position >= bytes.length && ZEROS.mismatch(data) == data.remaining()) {
        return;
      }
      int end = position + data.remaining();
      if (end > bytes.length) {
        bytes = Arrays.copyOf(bytes, end);
      }
      data.get(bytes, position, end - position);
      dirtyFrom = Math.min(dirtyFrom, position);
      dirtyTo = Math.max(dirtyTo, end);
    }

    void truncate(int newLength) {
      length = Math.min(length, newLength);
      bytes = Arrays.copyOf(bytes, Math.min(bytes.length, length));
    }

    @Override
    public void sync() {
      synced = bytes.clone();
      syncedLength = length;
      dirtyFrom = Integer.MAX_VALUE;
      dirtyTo = 0;
    }

    @Override
    public void forget(RandomGenerator random) {
      length = random.nextBoolean() ? length : syncedLength;
      byte[] kept = Arrays.copyOf(synced, Math.min(length, Math.max(synced.length, bytes.length)));
      double share = random.nextInt(4) / 3.0;
      int end = Math.min(dirtyTo, Math.min(bytes.length, kept.length));
      for (int at = dirtyFrom - dirtyFrom % SECTOR_BYTES; at < end; at += SECTOR_BYTES) {
        if (random.nextDouble() < share) {
          System.arraycopy(bytes, at, kept, at, Math.min(SECTOR_BYTES, end - at));
        }
      }
      bytes = kept;
      sync();
    }
  }

  /** As in a journalling file system, a folder's changes reach the disk in order. */
  final class Folder implements Inode {
    private final Map<String, Inode> entries = new TreeMap<>();
    private final Map<String, Inode> synced = new TreeMap<>();
    private final List<Consumer<Map<String, Inode>>> unsynced = new ArrayList<>();

    Map<String, Inode> entries() {
      return entries;
    }

    void change(Consumer<Map<String, Inode>> change) {
      change.accept(entries);
      unsynced.add(change);
    }

    @Override
    public void sync() {
      unsynced.forEach(change -> change.accept(synced));
      unsynced.clear();
    }

    @Override
    public void forget(RandomGenerator random) {
      int kept = random.nextBoolean() ? random.nextInt(unsynced.size() + 1) : 0;
      unsynced.subList(kept, unsynced.size()).clear();
      sync();
      entries.clear();
      entries.putAll(synced);
      entries.values().forEach(inode -> inode.forget(random));
    }
  }
}
