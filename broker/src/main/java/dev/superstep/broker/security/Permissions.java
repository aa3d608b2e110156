package dev.superstep.broker.security;

import static java.util.stream.Collectors.toUnmodifiableSet;

import dev.superstep.common.server.Role;
import io.grpc.MethodDescriptor;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The role that each call needs. A gRPC method goes by its full name, and an HTTP route by its
 * method and pattern. What is not named here needs the admin role, and fails a test.
 */
public final class Permissions {
  private static final Set<String> PROBES = Set.of("/healthz", "/readyz");

  private static final Set<String> OPEN =
      Set.of(
          "grpc.health.v1.Health/Check",
          "grpc.health.v1.Health/Watch",
          "grpc.reflection.v1.ServerReflection/ServerReflectionInfo",
          "grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo",
          "GET /healthz",
          "GET /readyz",
          // The console's own files must load before it can ask for a key.
          "GET /",
          "GET /console/{}");

  private static final Set<String> READ =
      Set.of(
          "superstep.v1.SearchService/Search",
          "superstep.v1.SearchService/Complete",
          "superstep.v1.SearchService/Route",
          "superstep.v1.ClickService/Related",
          "superstep.v1.DocumentService/GetDocument",
          "superstep.v1.DocumentService/Export",
          "superstep.v1.CollectionService/GetCollection",
          "superstep.v1.CollectionService/ListCollections",
          "superstep.v1.CollectionService/GetSynonyms",
          "superstep.v1.ClusterService/GetStatus",
          "superstep.v1.PinService/ListPins",
          "GET /v1/collections/{}/search",
          "POST /v1/collections/{}/search",
          "GET /v1/collections/{}/complete",
          "POST /v1/collections/{}/complete",
          "GET /v1/collections/{}/route",
          "POST /v1/collections/{}/route",
          "GET /v1/collections/{}/related",
          "POST /v1/collections/{}/related",
          "GET /v1/collections/{}/documents/{}",
          "GET /v1/collections/{}/documents",
          "GET /v1/collections/{}",
          "GET /v1/collections",
          "GET /v1/collections/{}/synonyms",
          "GET /v1/collections/{}/pins",
          "GET /v1/status",
          "GET /metrics");

  private static final Set<String> WRITE =
      Set.of(
          "superstep.v1.DocumentService/PutDocument",
          "superstep.v1.DocumentService/UpdateDocument",
          "superstep.v1.DocumentService/DeleteDocument",
          "superstep.v1.DocumentService/DeleteByQuery",
          "superstep.v1.DocumentService/Bulk",
          "superstep.v1.DocumentService/StreamBulk",
          "superstep.v1.ClickService/Click",
          "PUT /v1/collections/{}/documents/{}",
          "PATCH /v1/collections/{}/documents/{}",
          "DELETE /v1/collections/{}/documents/{}",
          "POST /v1/collections/{}/delete-by-query",
          "POST /v1/collections/{}/documents",
          "POST /v1/collections/{}/clicks");

  private static final Set<String> ADMIN =
      Set.of(
          "superstep.v1.CollectionService/CreateCollection",
          "superstep.v1.CollectionService/DropCollection",
          "superstep.v1.CollectionService/AddFields",
          "superstep.v1.CollectionService/SetSynonyms",
          "superstep.v1.ClickService/SetClicks",
          "superstep.v1.PinService/Pin",
          "superstep.v1.PinService/Unpin",
          "superstep.v1.ClusterService/SetThreads",
          "superstep.v1.OperationsService/DrainNode",
          "superstep.v1.OperationsService/RemoveNode",
          "superstep.v1.OperationsService/SetReplicas",
          "PUT /v1/collections/{}",
          "DELETE /v1/collections/{}",
          "PATCH /v1/collections/{}",
          "PUT /v1/collections/{}/synonyms",
          "PUT /v1/collections/{}/pins/{}",
          "DELETE /v1/collections/{}/pins/{}",
          "PUT /v1/nodes/{}/threads",
          "POST /v1/nodes/{}/drain",
          "DELETE /v1/nodes/{}",
          "PUT /v1/collections/{}/replicas");

  private Permissions() {}

  /** The role for a gRPC method; null if it needs no key. */
  public static @Nullable Role of(MethodDescriptor<?, ?> method) {
    return of(method.getFullMethodName());
  }

  /** The role for an HTTP route; null if it needs no key. */
  public static @Nullable Role of(String method, String pattern) {
    return of(method + " " + pattern);
  }

  private static @Nullable Role of(String call) {
    if (OPEN.contains(call)) {
      return null;
    }
    return READ.contains(call) ? Role.READ : WRITE.contains(call) ? Role.WRITE : Role.ADMIN;
  }

  /** Every call whose role is stated. */
  public static Set<String> stated() {
    return Stream.of(OPEN, READ, WRITE, ADMIN).flatMap(Set::stream).collect(toUnmodifiableSet());
  }

  static boolean isProbe(String pattern) {
    return PROBES.contains(pattern);
  }
}
