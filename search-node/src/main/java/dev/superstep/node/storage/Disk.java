package dev.superstep.node.storage;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;

/** The file operations that durability rests on. Nothing is durable until it has been synced. */
public interface Disk {
  Disk LOCAL = new LocalDisk();

  /** Creates a file that does not exist yet. */
  Writer create(Path file) throws IOException;

  /** Gives an existing file a second name. */
  void link(Path link, Path existing) throws IOException;

  /** Makes the names in a folder durable. */
  void syncFolder(Path folder) throws IOException;

  /** How many more bytes the disk of a folder has room for. */
  long freeBytes(Path folder);

  /** Appends to one new file. */
  interface Writer extends Closeable {
    void write(ByteBuffer bytes) throws IOException;

    /** Makes the bytes written so far durable. */
    void sync() throws IOException;
  }
}
