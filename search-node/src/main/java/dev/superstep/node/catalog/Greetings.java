package dev.superstep.node.catalog;

import dev.superstep.common.cluster.Address;
import dev.superstep.common.cluster.Catalogs;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.node.replication.Peers;
import dev.superstep.node.replication.ReplicaContext;
import dev.superstep.proto.internal.Catalog;
import dev.superstep.proto.internal.Greeting;
import dev.superstep.proto.internal.Member;
import dev.superstep.proto.internal.PeerServiceGrpc;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Greets other nodes and answers them. Each greeting tells both sides the other is up, where it is,
 * and what the latest catalog is.
 */
public final class Greetings {
  private static final Logger logger = LoggerFactory.getLogger(Greetings.class);

  private record Contact(long at, long catalogVersion) {}

  private final Member self;
  private final CatalogView view;
  private final ReplicaContext context;
  private final Map<String, Contact> contacts = new ConcurrentHashMap<>();
  private final Set<String> full = ConcurrentHashMap.newKeySet();
  private final Set<String> announcedDown = ConcurrentHashMap.newKeySet();

  public Greetings(Member self, CatalogView view, ReplicaContext context) {
    this.self = self;
    this.view = view;
    this.context = context;
    view.watch(this::noteMembers);
  }

  /** A member counts as up from when it is first heard of, until it has been silent for a while. */
  private void noteMembers(Catalog catalog) {
    context.peers().learn(catalog);
    for (Member member : catalog.getMembersList()) {
      if (member.getStorageId().equals(self.getStorageId())) {
        context.peers().learn(self);
      }
      contacts.putIfAbsent(member.getId(), new Contact(System.nanoTime(), Long.MAX_VALUE));
    }
  }

  Member self() {
    return self;
  }

  /** How often each other node is greeted. */
  Duration interval() {
    return context.settings().electionTimeout();
  }

  public boolean isUp(String node) {
    Contact contact = contacts.get(node);
    return node.equals(self.getId())
        || contact == null
        || System.nanoTime() - contact.at() < 3 * interval().toNanos();
  }

  /** Whether the node's disk had room for another replica when it was last heard from. */
  boolean hasRoom(String node) {
    return node.equals(self.getId()) ? context.space().hasRoomForReplica() : !full.contains(node);
  }

  /** Logs the members that have gone silent, or come back, since the last call. */
  void announceChanges() {
    for (Member member : view.current().getMembersList()) {
      if (!isUp(member.getId()) && announcedDown.add(member.getId())) {
        logger.warn("{} at {} does not answer", member.getId(), Address.of(member));
      } else if (isUp(member.getId()) && announcedDown.remove(member.getId())) {
        logger.info("{} answers again", member.getId());
      }
    }
  }

  /** Greets whichever node is at an address; {@code expected} is its likely id, or empty. */
  CompletableFuture<Greeting> greet(Address address, String expected) {
    Contact contact = contacts.get(expected);
    Greeting greeting = greeting(contact == null ? Long.MAX_VALUE : contact.catalogVersion());
    return context
        .peers()
        .call(address, PeerServiceGrpc.getGreetMethod(), greeting, interval().multipliedBy(2))
        .thenApplyAsync(
            reply -> {
              hear(reply);
              if (!expected.isEmpty() && !expected.equals(reply.getSender().getId())) {
                context.peers().reconnect(address);
              }
              return reply;
            },
            context.blocking());
  }

  /** Whether this very member, with its data folder, is running at its address. Blocks. */
  boolean answers(Member member) {
    return Peers.await(
        greet(Address.of(member), member.getId())
            .handle(
                (reply, error) ->
                    error == null
                        && reply.getSender().getStorageId().equals(member.getStorageId())));
  }

  /** Answers another node's greeting. Blocks. */
  public Greeting answer(Greeting greeting) {
    // A node that belongs nowhere yet takes only a catalog that it asked for, or that lists it.
    if (!clusterId().isEmpty()
        || Catalogs.findMember(greeting.getCatalog(), self.getId()).isPresent()) {
      hear(greeting);
    }
    return greeting(greeting.getCatalogVersion());
  }

  /** Adopts a new cluster's first catalog, unless a cluster has been heard of meanwhile. */
  synchronized void found(Catalog first) {
    if (clusterId().isEmpty()) {
      view.offer(first);
    }
  }

  private Greeting greeting(long theirVersion) {
    Catalog catalog = view.current();
    Greeting.Builder greeting =
        Greeting.newBuilder()
            .setSender(self)
            .setFull(!hasRoom(self.getId()))
            .setClusterId(clusterId())
            .setCatalogVersion(catalog.getVersion());
    if (theirVersion < catalog.getVersion()) {
      greeting.setCatalog(catalog);
    }
    return greeting.build();
  }

  private synchronized void hear(Greeting greeting) {
    Member sender = greeting.getSender();
    if (!greeting.getClusterId().isEmpty()
        && !clusterId().isEmpty()
        && !greeting.getClusterId().equals(clusterId())) {
      throw new SuperstepException(
          Code.FAILED_PRECONDITION,
          "%s at %s and %s at %s belong to different clusters"
              .formatted(self.getId(), Address.of(self), sender.getId(), Address.of(sender)));
    }
    if (greeting.hasCatalog()) {
      view.offer(greeting.getCatalog());
    }
    Member known = Catalogs.findMember(view.current(), sender.getId()).orElse(null);
    // Another process under a member's id must not draw that member's messages to itself.
    if (known != null && !sender.getId().equals(self.getId())) {
      boolean same = known.getStorageId().equals(sender.getStorageId());
      if (same || !isUp(sender.getId())) {
        context.peers().learn(sender);
      }
      if (same) {
        contacts.put(sender.getId(), new Contact(System.nanoTime(), greeting.getCatalogVersion()));
        var _ = greeting.getFull() ? full.add(sender.getId()) : full.remove(sender.getId());
      }
    }
  }

  private String clusterId() {
    return context.folder().identity().getClusterId();
  }
}
