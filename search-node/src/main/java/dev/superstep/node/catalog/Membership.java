package dev.superstep.node.catalog;

import dev.superstep.common.cluster.Address;
import dev.superstep.common.cluster.Catalogs;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.server.Statuses;
import dev.superstep.node.replication.Peers;
import dev.superstep.node.replication.ReplicaContext;
import dev.superstep.proto.internal.Catalog;
import dev.superstep.proto.internal.CatalogChange;
import dev.superstep.proto.internal.Greeting;
import dev.superstep.proto.internal.Member;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes this node a member, and keeps it in touch with the others.
 *
 * <p>A cluster is founded by the lowest id among the initial nodes, and only when every one of them
 * has said that it belongs to none. A wiped node so finds its old cluster, or waits for it; it
 * never starts a second one.
 */
public final class Membership {
  private static final Logger logger = LoggerFactory.getLogger(Membership.class);
  private static final Duration SEARCH_INTERVAL = Duration.ofMillis(100);
  private static final Duration COMPLAIN_AFTER = Duration.ofSeconds(10);
  private static final Duration COMPLAIN_EVERY = Duration.ofMinutes(1);

  private final Member self;
  private final List<Address> hints;
  private final boolean mayFound;
  private final CatalogView view;
  private final Greetings greetings;
  private final Controller controller;
  private final ReplicaContext context;
  private long quietUntil = System.nanoTime() + COMPLAIN_AFTER.toNanos();
  private long greetedAt;
  private long greetedVersion = -1;

  /**
   * Prepares to find a cluster.
   *
   * @param hints the initial nodes, or some nodes of a running cluster
   * @param mayFound whether the hints are the initial nodes
   */
  public Membership(
      List<Address> hints,
      boolean mayFound,
      CatalogView view,
      Greetings greetings,
      Controller controller,
      ReplicaContext context) {
    this.self = greetings.self();
    this.hints = hints;
    this.mayFound = mayFound;
    this.view = view;
    this.greetings = greetings;
    this.controller = controller;
    this.context = context;
  }

  /** Whether the catalog lists this node, with its present address and data folder. */
  public boolean isMember() {
    return Catalogs.findMember(view.current(), self.getId())
        .filter(listed -> listed.toBuilder().clearState().build().equals(self))
        .isPresent();
  }

  /** Whether the node was a member and has been removed. */
  public boolean wasRemoved() {
    long joined = context.folder().identity().getJoinedVersion();
    Catalog catalog = view.current();
    return joined > 0
        && catalog.getVersion() > joined
        && Catalogs.findMember(catalog, self.getId()).isEmpty();
  }

  /**
   * The periodic work; call it often, from one thread. Blocks.
   *
   * @throws SuperstepException ALREADY_EXISTS if another running node has this one's id
   */
  public void maintain() throws IOException {
    Catalog catalog = view.current();
    Duration interval = isMember() ? greetings.interval() : SEARCH_INTERVAL;
    if (catalog.getVersion() == greetedVersion
        && System.nanoTime() - greetedAt < interval.toNanos()) {
      return;
    }
    greetedAt = System.nanoTime();
    greetedVersion = catalog.getVersion();
    if (catalog.getVersion() == 0) {
      findCluster();
      return;
    }
    greetAll(catalog);
    greetings.announceChanges();
    try {
      if (isMember()) {
        noteJoined();
        controller.replan();
      } else if (!wasRemoved()) {
        CatalogChange.Builder register = CatalogChange.newBuilder();
        register.getRegisterMemberBuilder().setMember(self);
        controller.change(register.build());
      }
    } catch (SuperstepException e) {
      if (e.code() == Code.ALREADY_EXISTS) {
        throw e;
      }
      if (!isMember()) {
        complain("cannot join yet: " + e.getMessage());
      }
    }
  }

  private void noteJoined() throws IOException {
    if (context.folder().identity().getJoinedVersion() == 0) {
      context.folder().update(identity -> identity.setJoinedVersion(view.current().getVersion()));
      logger.info("{} is a member of cluster {}", self.getId(), view.current().getClusterId());
    }
  }

  private void greetAll(Catalog catalog) {
    Map<Address, String> targets = new HashMap<>();
    boolean allUp = true;
    for (Member member : catalog.getMembersList()) {
      targets.put(context.peers().addressOf(member.getId()), member.getId());
      allUp &= greetings.isUp(member.getId());
    }
    if (!allUp || !isMember()) {
      // The others may have moved while no majority was there to record it.
      hints.forEach(hint -> targets.putIfAbsent(hint, ""));
    }
    targets.remove(Address.of(self));
    targets.forEach(
        (address, node) -> {
          var _ =
              greetings
                  .greet(address, node)
                  .whenComplete(
                      (_, error) -> {
                        if (error != null
                            && Statuses.fromThrowable(error).code() == Code.FAILED_PRECONDITION) {
                          complain(Statuses.fromThrowable(error).getMessage());
                        }
                      });
        });
  }

  private void findCluster() {
    List<CompletableFuture<Greeting>> replies =
        hints.stream().map(hint -> greetings.greet(hint, "")).toList();
    Map<String, Member> founders =
        new TreeMap<>(hints.isEmpty() ? Map.of(self.getId(), self) : Map.of());
    boolean allNew = mayFound && context.folder().identity().getClusterId().isEmpty();
    for (CompletableFuture<Greeting> reply : replies) {
      try {
        Greeting greeting = Peers.await(reply);
        Member namesake = founders.put(greeting.getSender().getId(), greeting.getSender());
        if (namesake != null && !namesake.equals(greeting.getSender())) {
          throw new SuperstepException(
              Code.ALREADY_EXISTS, "two of the initial nodes are named " + namesake.getId());
        }
        allNew &= greeting.getClusterId().isEmpty();
      } catch (SuperstepException e) {
        if (e.code() == Code.ALREADY_EXISTS) {
          throw e;
        }
        allNew = false;
        complain("waiting for the cluster: " + e.getMessage());
      }
    }
    if (allNew && !founders.containsValue(self)) {
      complain(
          "waiting for the cluster: this node is not among the initial nodes, so it founds none");
    } else if (allNew && founders.values().iterator().next().equals(self)) {
      greetings.found(Controller.found(founders.values()));
    }
  }

  /** Speaks up now and then, but not during the usual disorder of a start. */
  private synchronized void complain(String message) {
    if (System.nanoTime() - quietUntil >= 0) {
      quietUntil = System.nanoTime() + COMPLAIN_EVERY.toNanos();
      logger.warn("{}: {}", self.getId(), message);
    }
  }
}
