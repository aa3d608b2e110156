package dev.superstep.node.storage;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.zip.CRC32C;

/** Writes one framed file. A failing disk surfaces as {@link UncheckedIOException}. */
public final class FileOutput extends ByteOutput implements Closeable {
  private static final int BUFFER_BYTES = 1 << 17;

  private final Disk.Writer writer;
  private final CRC32C checksum = new CRC32C();
  private long drained;

  public FileOutput(Disk disk, Path file, FileFormat format) throws IOException {
    super(BUFFER_BYTES);
    writer = disk.create(file);
    writeInt(format.magic());
    writeInt(format.version());
  }

  @Override
  public long position() {
    return drained + length;
  }

  /** Ends the file and syncs it; readers will start at {@code root}. */
  public void finish(long root) throws IOException {
    writeLong(root);
    drain();
    writeInt((int) checksum.getValue());
    drain();
    writer.sync();
  }

  @Override
  void makeRoom(int count) {
    try {
      drain();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    if (count > buffer.length) {
      super.makeRoom(count);
    }
  }

  private void drain() throws IOException {
    checksum.update(buffer, 0, length);
    for (int from = 0; from < length; from += BUFFER_BYTES) {
      // A channel copies each write to a native buffer of that size and keeps it.
      writer.write(ByteBuffer.wrap(buffer, from, Math.min(BUFFER_BYTES, length - from)));
    }
    drained += length;
    length = 0;
  }

  @Override
  public void close() throws IOException {
    writer.close();
  }
}
