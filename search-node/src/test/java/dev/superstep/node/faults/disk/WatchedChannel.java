package dev.superstep.node.faults.disk;

import com.google.common.primitives.Ints;
import dev.superstep.node.faults.disk.SimulatedDisk.Operation;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Path;

/** An open file or folder of a simulated disk. A sync never reaches the real one. */
final class WatchedChannel extends FileChannel {
  private final FileChannel real;
  private final Path path;
  private final Mount mount;
  private final Inode inode;

  WatchedChannel(FileChannel real, Path path, Mount mount, Inode inode) {
    this.path = path;
    this.real = real;
    this.mount = mount;
    this.inode = inode;
  }

  @Override
  public int write(ByteBuffer source, long position) throws IOException {
    Inode.File file = (Inode.File) inode;
    ByteBuffer data = source.duplicate();
    mount.change(
        Operation.WRITE,
        () -> {
          if (mount.disk().freeBytes() == 0 && position + source.remaining() > real.size()) {
            throw new IOException("No space left on device");
          }
          while (source.hasRemaining()) {
            real.write(source, position + source.position() - data.position());
          }
        },
        () -> file.write(Math.toIntExact(position), data.duplicate()));
    return data.remaining();
  }

  @Override
  public int write(ByteBuffer source) throws IOException {
    long position = real.position();
    int written = write(source, position);
    real.position(position + written);
    return written;
  }

  @Override
  public FileChannel truncate(long size) throws IOException {
    mount.change(
        Operation.WRITE,
        () -> real.truncate(size),
        () -> ((Inode.File) inode).truncate(Ints.saturatedCast(size)));
    return this;
  }

  @Override
  public void force(boolean metadata) throws IOException {
    mount.disk().awaitTurn(mount, path);
    // Like a sync, asking for the size fails on a closed channel and in an interrupted thread.
    mount.change(Operation.SYNC, real::size, inode::sync);
  }

  @Override
  public long write(ByteBuffer[] sources, int offset, int length) {
    throw unsupported();
  }

  @Override
  public long transferFrom(ReadableByteChannel source, long position, long count) {
    throw unsupported();
  }

  private static UnsupportedOperationException unsupported() {
    return new UnsupportedOperationException("the simulated disk would not see this write");
  }

  @Override
  public int read(ByteBuffer target) throws IOException {
    return real.read(target);
  }

  @Override
  public int read(ByteBuffer target, long position) throws IOException {
    return real.read(target, position);
  }

  @Override
  public long read(ByteBuffer[] targets, int offset, int length) throws IOException {
    return real.read(targets, offset, length);
  }

  @Override
  public long position() throws IOException {
    return real.position();
  }

  @Override
  public FileChannel position(long position) throws IOException {
    real.position(position);
    return this;
  }

  @Override
  public long size() throws IOException {
    return real.size();
  }

  @Override
  public long transferTo(long position, long count, WritableByteChannel target) throws IOException {
    return real.transferTo(position, count, target);
  }

  @Override
  public MappedByteBuffer map(MapMode mode, long position, long size) throws IOException {
    return real.map(mode, position, size);
  }

  @Override
  public MemorySegment map(MapMode mode, long position, long size, Arena arena) throws IOException {
    return real.map(mode, position, size, arena);
  }

  @Override
  public FileLock lock(long position, long size, boolean shared) throws IOException {
    return real.lock(position, size, shared);
  }

  @Override
  public FileLock tryLock(long position, long size, boolean shared) throws IOException {
    return real.tryLock(position, size, shared);
  }

  @Override
  protected void implCloseChannel() throws IOException {
    real.close();
  }
}
