package dev.superstep.node.faults.disk;

import java.nio.ByteBuffer;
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

    /** Zero beyond {@link #length}. */
    private byte[] bytes = new byte[0];

    private int length;
    private byte[] synced = new byte[0];
    private int dirtyFrom = Integer.MAX_VALUE;
    private int dirtyTo;

    byte[] bytes() {
      return Arrays.copyOf(bytes, length);
    }

    void write(int position, ByteBuffer data) {
      int end = position + data.remaining();
      if (end > bytes.length) {
        bytes = Arrays.copyOf(bytes, Math.max(end, 2 * bytes.length));
      }
      data.get(bytes, position, end - position);
      length = Math.max(length, end);
      dirtyFrom = Math.min(dirtyFrom, position);
      dirtyTo = Math.max(dirtyTo, end);
    }

    void truncate(int newLength) {
      if (newLength < length) {
        Arrays.fill(bytes, newLength, length, (byte) 0);
        length = newLength;
      }
    }

    @Override
    public void sync() {
      if (synced.length != length) {
        synced = bytes();
      } else if (dirtyFrom < Math.min(dirtyTo, length)) {
        System.arraycopy(
            bytes, dirtyFrom, synced, dirtyFrom, Math.min(dirtyTo, length) - dirtyFrom);
      }
      dirtyFrom = Integer.MAX_VALUE;
      dirtyTo = 0;
    }

    @Override
    public void forget(RandomGenerator random) {
      byte[] kept = Arrays.copyOf(synced, random.nextBoolean() ? length : synced.length);
      double share = random.nextInt(4) / 3.0;
      int end = Math.min(dirtyTo, Math.min(length, kept.length));
      for (int at = dirtyFrom - dirtyFrom % SECTOR_BYTES; at < end; at += SECTOR_BYTES) {
        if (random.nextDouble() < share) {
          System.arraycopy(bytes, at, kept, at, Math.min(SECTOR_BYTES, end - at));
        }
      }
      bytes = kept;
      length = kept.length;
      synced = bytes();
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
