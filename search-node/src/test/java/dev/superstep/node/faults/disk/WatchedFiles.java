package dev.superstep.node.faults.disk;

import static dev.superstep.node.faults.disk.WatchedFileSystem.real;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.WRITE;

import com.google.common.collect.Iterators;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.AccessMode;
import java.nio.file.CopyOption;
import java.nio.file.DirectoryStream;
import java.nio.file.FileStore;
import java.nio.file.FileSystem;
import java.nio.file.LinkOption;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileAttributeView;
import java.nio.file.spi.FileSystemProvider;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** The JVM's default file system, by {@code -Djava.nio.file.spi.DefaultFileSystemProvider}. */
public final class WatchedFiles extends FileSystemProvider {
  private final FileSystemProvider real;
  private final WatchedFileSystem fileSystem;

  public WatchedFiles(FileSystemProvider real) {
    this.real = real;
    this.fileSystem = new WatchedFileSystem(this, real.getFileSystem(URI.create("file:///")));
  }

  @Override
  public FileChannel newFileChannel(
      Path path, Set<? extends OpenOption> options, FileAttribute<?>... attributes)
      throws IOException {
    Mount mount = Mount.of(path);
    if (mount == null) {
      return real.newFileChannel(real(path), options, attributes);
    }
    boolean writes = options.contains(WRITE) || options.contains(APPEND);
    return mount.open(
        path, writes, options, () -> real.newFileChannel(real(path), options, attributes));
  }

  @Override
  public SeekableByteChannel newByteChannel(
      Path path, Set<? extends OpenOption> options, FileAttribute<?>... attributes)
      throws IOException {
    return newFileChannel(path, options, attributes);
  }

  @Override
  public void createDirectory(Path folder, FileAttribute<?>... attributes) throws IOException {
    change(
        folder,
        () -> real.createDirectory(real(folder), attributes),
        mount -> mount.noteFolder(folder));
  }

  @Override
  public void createLink(Path link, Path existing) throws IOException {
    change(
        link,
        () -> real.createLink(real(link), real(existing)),
        mount -> mount.noteLink(link, existing));
  }

  @Override
  public void move(Path from, Path to, CopyOption... options) throws IOException {
    change(from, () -> real.move(real(from), real(to), options), mount -> mount.noteMove(from, to));
  }

  @Override
  public void delete(Path path) throws IOException {
    change(path, () -> real.delete(real(path)), mount -> mount.noteDeletion(path));
  }

  @Override
  public void copy(Path from, Path to, CopyOption... options) throws IOException {
    if (Mount.of(to) != null) {
      throw new UnsupportedOperationException("a simulated disk takes no copies");
    }
    real.copy(real(from), real(to), options);
  }

  private static void change(Path path, Mount.Step step, Consumer<Mount> note) throws IOException {
    Mount mount = Mount.of(path);
    if (mount == null) {
      step.run();
    } else {
      mount.change(SimulatedDisk.Operation.NAME, step, () -> note.accept(mount));
    }
  }

  @Override
  public FileStore getFileStore(Path path) throws IOException {
    Mount mount = Mount.of(path);
    return mount == null ? real.getFileStore(real(path)) : new SimulatedStore(mount.disk());
  }

  @Override
  public DirectoryStream<Path> newDirectoryStream(
      Path folder, DirectoryStream.Filter<? super Path> filter) throws IOException {
    DirectoryStream<Path> entries =
        real.newDirectoryStream(real(folder), entry -> filter.accept(fileSystem.wrap(entry)));
    return new DirectoryStream<>() {
      @Override
      public Iterator<Path> iterator() {
        return Iterators.transform(entries.iterator(), fileSystem::wrap);
      }

      @Override
      public void close() throws IOException {
        entries.close();
      }
    };
  }

  @Override
  public InputStream newInputStream(Path path, OpenOption... options) throws IOException {
    return real.newInputStream(real(path), options);
  }

  @Override
  public String getScheme() {
    return real.getScheme();
  }

  @Override
  public FileSystem newFileSystem(URI uri, Map<String, ?> environment) throws IOException {
    return real.newFileSystem(uri, environment);
  }

  @Override
  public FileSystem getFileSystem(URI uri) {
    return fileSystem;
  }

  @Override
  public Path getPath(URI uri) {
    return fileSystem.wrap(real.getPath(uri));
  }

  @Override
  public boolean isSameFile(Path one, Path other) throws IOException {
    return real.isSameFile(real(one), real(other));
  }

  @Override
  public boolean isHidden(Path path) throws IOException {
    return real.isHidden(real(path));
  }

  @Override
  public void checkAccess(Path path, AccessMode... modes) throws IOException {
    real.checkAccess(real(path), modes);
  }

  @Override
  public <V extends FileAttributeView> V getFileAttributeView(
      Path path, Class<V> type, LinkOption... options) {
    return real.getFileAttributeView(real(path), type, options);
  }

  @Override
  public <A extends BasicFileAttributes> A readAttributes(
      Path path, Class<A> type, LinkOption... options) throws IOException {
    return real.readAttributes(real(path), type, options);
  }

  @Override
  public Map<String, Object> readAttributes(Path path, String attributes, LinkOption... options)
      throws IOException {
    return real.readAttributes(real(path), attributes, options);
  }

  @Override
  public void setAttribute(Path path, String attribute, Object value, LinkOption... options)
      throws IOException {
    real.setAttribute(real(path), attribute, value, options);
  }
}
