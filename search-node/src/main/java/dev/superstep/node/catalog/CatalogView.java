package dev.superstep.node.catalog;

import dev.superstep.common.error.SuperstepException;
import dev.superstep.node.replication.DataFolder;
import dev.superstep.node.replication.DurableFiles;
import dev.superstep.proto.internal.Catalog;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The latest catalog that this node has seen, from its own replica or from another node. It is kept
 * on disk, so that a restarted node knows its replicas and its peers before there is any leader.
 */
public final class CatalogView {
  private static final Logger logger = LoggerFactory.getLogger(CatalogView.class);

  private final DataFolder folder;
  private final List<Consumer<Catalog>> listeners = new CopyOnWriteArrayList<>();

  /** Version 0 until the node has found its cluster. */
  private volatile Catalog current = Catalog.getDefaultInstance();

  /**
   * Reads the stored catalog.
   *
   * @param hasPeers whether other nodes could replace a damaged one
   */
  public CatalogView(DataFolder folder, boolean hasPeers) throws IOException {
    this.folder = folder;
    if (folder.identity().getClusterId().isEmpty() && !Files.exists(folder.catalogFile())) {
      return;
    }
    try {
      current = DurableFiles.read(folder.catalogFile(), Catalog.parser());
      adoptCluster(current);
    } catch (SuperstepException e) {
      if (!hasPeers || !DurableFiles.isDamage(e)) {
        throw e;
      }
      logger.warn("{}; fetching it from another node", e.getMessage());
    }
  }

  public Catalog current() {
    return current;
  }

  /** Takes a committed catalog of this node's cluster, if it is later than the one held. */
  synchronized void offer(Catalog catalog) {
    if (catalog.getVersion() <= current.getVersion()) {
      return;
    }
    try {
      DurableFiles.write(folder.catalogFile(), catalog);
      adoptCluster(catalog);
    } catch (IOException e) {
      if (current.getVersion() == 0) {
        throw new UncheckedIOException(e);
      }
      // Carrying on lets a collection be dropped from a full disk. The other nodes have it too.
      logger.warn("cannot store the catalog: {}", e.getMessage());
    }
    current = catalog;
    listeners.forEach(listener -> listener.accept(catalog));
  }

  private void adoptCluster(Catalog catalog) throws IOException {
    if (folder.identity().getClusterId().isEmpty()) {
      folder.update(identity -> identity.setClusterId(catalog.getClusterId()));
    }
  }

  /** Gives the listener the present catalog, if any, and each later one. It must not block. */
  public synchronized void watch(Consumer<Catalog> listener) {
    listeners.add(listener);
    if (current.getVersion() > 0) {
      listener.accept(current);
    }
  }

  public void unwatch(Consumer<Catalog> listener) {
    listeners.remove(listener);
  }
}
