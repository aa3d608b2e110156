package dev.superstep.broker.security;

import dev.superstep.common.server.Role;
import io.grpc.MethodDescriptor;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The role that each call needs. What is not named here needs the admin role. */
public final class Permissions {
  private static final Set<String> OPEN_SERVICES =
      Set.of(
          "grpc.health.v1.Health",
          "grpc.reflection.v1.ServerReflection",
          "grpc.reflection.v1alpha.ServerReflection");

  private static final Set<String> READ_METHODS =
      Set.of(
          "Search",
          "Complete",
          "Route",
          "Related",
          "GetDocument",
          "Export",
          "GetCollection",
          "ListCollections",
          "GetSynonyms",
          "GetStatus",
          "ListPins");

  private static final Set<String> WRITE_METHODS =
      Set.of(
          "PutDocument",
          "UpdateDocument",
          "DeleteDocument",
          "DeleteByQuery",
          "Bulk",
          "StreamBulk",
          "Click");

  private static final Set<String> PROBES = Set.of("/healthz", "/readyz");

  /** The console's own files, which must load before it can ask for a key. */
  private static final Set<String> CONSOLE_FILES = Set.of("/", "/console/{}");

  /** Besides these, every GET only reads. */
  private static final Set<String> READ_ROUTES =
      Set.of(
          "/v1/collections/{}/search",
          "/v1/collections/{}/complete",
          "/v1/collections/{}/route",
          "/v1/collections/{}/related");

  private static final Set<String> WRITE_ROUTES =
      Set.of(
          "/v1/collections/{}/documents",
          "/v1/collections/{}/documents/{}",
          "/v1/collections/{}/delete-by-query",
          "/v1/collections/{}/clicks");

  private Permissions() {}

  /** The role for a gRPC method; null if it needs no key. */
  public static @Nullable Role of(MethodDescriptor<?, ?> method) {
    if (OPEN_SERVICES.contains(Objects.requireNonNull(method.getServiceName()))) {
      return null;
    }
    String name = Objects.requireNonNull(method.getBareMethodName());
    if (READ_METHODS.contains(name)) {
      return Role.READ;
    }
    return WRITE_METHODS.contains(name) ? Role.WRITE : Role.ADMIN;
  }

  static boolean isProbe(String pattern) {
    return PROBES.contains(pattern);
  }

  /** The role for an HTTP route; null if it needs no key. */
  public static @Nullable Role of(String method, String pattern) {
    if (isProbe(pattern) || CONSOLE_FILES.contains(pattern)) {
      return null;
    }
    if (method.equals("GET") || READ_ROUTES.contains(pattern)) {
      return Role.READ;
    }
    return WRITE_ROUTES.contains(pattern) ? Role.WRITE : Role.ADMIN;
  }
}
