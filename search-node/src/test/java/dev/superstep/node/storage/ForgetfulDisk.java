package dev.superstep.node.storage;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** A disk that can fill up, and whose power can be cut: it then forgets all that was not synced. */
public final class ForgetfulDisk implements Disk {
  /** Shared by all names of a file. */
  private static final class Content {
    long written;
    long synced;
  }

  private final Map<Path, Content> files = new HashMap<>();
  private final Set<Path> durableNames = new HashSet<>();
  private long freeBytes = Long.MAX_VALUE;

  public synchronized void setFreeBytes(long bytes) {
    freeBytes = bytes;
  }

  @Override
  public synchronized Writer create(Path file) throws IOException {
    Writer real = Disk.LOCAL.create(file);
    Content content = new Content();
    files.put(file, content);
    return new Writer() {
      @Override
      public void write(ByteBuffer bytes) throws IOException {
        synchronized (ForgetfulDisk.this) {
          if (bytes.remaining() > freeBytes) {
            throw new IOException("No space left on device");
          }
          freeBytes -= bytes.remaining();
          content.written += bytes.remaining();
          real.write(bytes);
        }
      }

      @Override
      public void sync() {
        synchronized (ForgetfulDisk.this) {
          content.synced = content.written;
        }
      }

      @Override
      public void close() throws IOException {
        real.close();
      }
    };
  }

  @Override
  public synchronized void link(Path link, Path existing) throws IOException {
    Disk.LOCAL.link(link, existing);
    if (files.containsKey(existing)) {
      files.put(link, files.get(existing));
    }
  }

  @Override
  public synchronized void syncFolder(Path folder) {
    files.keySet().stream()
        .filter(file -> file.getParent().equals(folder))
        .forEach(durableNames::add);
  }

  @Override
  public synchronized long freeBytes(Path folder) {
    return freeBytes;
  }

  /** Copies to {@code target} what a power cut at this moment would leave of a folder. */
  public synchronized void cutPower(Path folder, Path target) throws IOException {
    Files.createDirectories(target);
    for (Path file : durableNames) {
      if (file.getParent().equals(folder)) {
        Files.write(
            target.resolve(file.getFileName()),
            Arrays.copyOf(Files.readAllBytes(file), (int) files.get(file).synced));
      }
    }
  }
}
