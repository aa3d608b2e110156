package dev.superstep.node.faults.disk;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;

import dev.superstep.node.faults.disk.SimulatedDisk.Operation;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;

/** Keeps a simulated disk in step with a real folder. All of it runs under the disk's lock. */
final class Mount {
  private static final List<Mount> OPEN = new CopyOnWriteArrayList<>();

  interface Step {
    void run() throws IOException;
  }

  interface Opener {
    FileChannel open() throws IOException;
  }

  private final Path folder;
  private final SimulatedDisk disk;
  private final Inode.Folder root;
  private boolean closed;

  private Mount(Path folder, SimulatedDisk disk, Inode.Folder root) {
    this.folder = folder;
    this.disk = disk;
    this.root = root;
  }

  static Mount at(Path folder, SimulatedDisk disk, Inode.Folder root) {
    Mount mount = new Mount(WatchedFileSystem.real(folder), disk, root);
    OPEN.add(mount);
    return mount;
  }

  /** The mount that a path lies in, or null. */
  static Mount of(Path path) {
    Path real = WatchedFileSystem.real(path);
    for (Mount mount : OPEN) {
      if (real.startsWith(mount.folder)) {
        return mount;
      }
    }
    return null;
  }

  SimulatedDisk disk() {
    return disk;
  }

  void close() {
    closed = true;
    OPEN.remove(this);
  }

  /** Takes a step in the real folder and, if that works, notes it on the simulated disk. */
  void change(Operation operation, Step step, Runnable note) throws IOException {
    synchronized (disk) {
      step.run();
      if (!closed) {
        note.run();
        disk.noteDone(operation);
      }
    }
  }

  FileChannel open(Path path, boolean writes, Set<? extends OpenOption> options, Opener opener)
      throws IOException {
    synchronized (disk) {
      FileChannel channel = opener.open();
      if (closed) {
        return channel;
      }
      Inode inode = find(path);
      if (inode == null) {
        inode = new Inode.File();
        add(path, inode);
        disk.noteDone(Operation.NAME);
      } else if (writes && options.contains(TRUNCATE_EXISTING)) {
        ((Inode.File) inode).truncate(0);
      }
      return new WatchedChannel(channel, path, this, inode);
    }
  }

  void noteFolder(Path path) {
    add(path, new Inode.Folder());
  }

  void noteLink(Path link, Path existing) {
    add(link, find(existing));
  }

  void noteMove(Path from, Path to) {
    checkArgument(from.getParent().equals(to.getParent()), "a move between folders: %s", from);
    Inode inode = find(from);
    parentOf(from)
        .change(
            entries -> {
              entries.remove(nameOf(from));
              entries.put(nameOf(to), inode);
            });
  }

  void noteDeletion(Path path) {
    parentOf(path).change(entries -> entries.remove(nameOf(path)));
  }

  private void add(Path path, Inode inode) {
    parentOf(path).change(entries -> entries.put(nameOf(path), inode));
  }

  private Inode.Folder parentOf(Path path) {
    return (Inode.Folder) find(path.getParent());
  }

  private Inode find(Path path) {
    Path real = WatchedFileSystem.real(path).normalize();
    Inode inode = root;
    for (int i = folder.getNameCount(); i < real.getNameCount(); i++) {
      inode = ((Inode.Folder) inode).entries().get(real.getName(i).toString());
    }
    return inode;
  }

  private static String nameOf(Path path) {
    return path.getFileName().toString();
  }
}
