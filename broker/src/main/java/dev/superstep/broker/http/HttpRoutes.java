package dev.superstep.broker.http;

import static dev.superstep.common.error.SuperstepException.invalid;
import static dev.superstep.common.error.SuperstepException.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.superstep.broker.cluster.Limits;
import dev.superstep.broker.security.HttpGuard;
import dev.superstep.broker.security.Permissions;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.server.Role;
import io.netty.handler.codec.http.HttpRequest;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The table of routes, and the one door through which every request passes. */
public final class HttpRoutes {
  private static final String ARGUMENT = "{}";

  private final List<Route> routes = new ArrayList<>();
  private final HttpGuard guard;

  /** Answers a call. It runs on an event loop and must not block. */
  @FunctionalInterface
  public interface Handler {
    CompletableFuture<HttpReply> handle(HttpCall call);
  }

  /** Turns calls away by their head alone, which costs an overloaded broker the least. */
  @FunctionalInterface
  interface Gate {
    Gate OPEN = () -> null;

    /** The reply to a call that is not let in now, or null. */
    @Nullable HttpReply refusal();
  }

  private record Route(
      String method,
      String path,
      List<String> pattern,
      @Nullable Role role,
      int maxBodyBytes,
      Gate gate,
      Handler handler) {
    boolean matches(List<String> segments) {
      if (segments.size() != pattern.size()) {
        return false;
      }
      for (int i = segments.size() - 1; i >= 0; i--) {
        String expected = pattern.get(i);
        if (!expected.equals(ARGUMENT) && !expected.equals(segments.get(i))) {
          return false;
        }
      }
      return true;
    }
  }

  /** What is decided about a request from its head alone, before its body is read. */
  sealed interface Admission {}

  record Admitted(
      Handler handler,
      int maxBodyBytes,
      List<String> arguments,
      Map<String, List<String>> parameters)
      implements Admission {}

  record Refused(HttpReply reply) implements Admission {}

  /** An empty table. Each route's role comes from {@link Permissions}. */
  public HttpRoutes(HttpGuard guard) {
    this.guard = guard;
  }

  /** Adds a route with a small body. In the pattern, {@code {}} stands for any one segment. */
  public void add(String method, String pattern, Handler handler) {
    add(method, pattern, Limits.MAX_REQUEST_BYTES, handler);
  }

  public void add(String method, String pattern, int maxBodyBytes, Handler handler) {
    add(method, pattern, maxBodyBytes, Gate.OPEN, handler);
  }

  void add(String method, String pattern, int maxBodyBytes, Gate gate, Handler handler) {
    routes.add(
        new Route(
            method,
            pattern,
            segments(pattern),
            Permissions.of(method, pattern),
            maxBodyBytes,
            gate,
            handler));
  }

  /** Each route's method and pattern, as in {@code GET /v1/status}. */
  public List<String> names() {
    return routes.stream().map(route -> route.method() + " " + route.path()).toList();
  }

  Admission admit(HttpRequest head, boolean encrypted) {
    try {
      return match(head, encrypted);
    } catch (SuperstepException e) {
      HttpReply refusal = HttpReply.error(e);
      return new Refused(
          e.code() == Code.UNAUTHENTICATED
              ? refusal.withHeader("www-authenticate", "Bearer")
              : refusal);
    }
  }

  private Admission match(HttpRequest head, boolean encrypted) {
    String target = head.uri();
    int question = target.indexOf('?');
    String path = question < 0 ? target : target.substring(0, question);
    String method = head.method().name().equals("HEAD") ? "GET" : head.method().name();
    List<String> segments = segments(path);
    for (Route route : routes) {
      if (route.method().equals(method) && route.matches(segments)) {
        if (!encrypted) {
          guard.checkPlainText(route.path());
        }
        guard.check(head.headers(), route.role());
        HttpReply refusal = route.gate().refusal();
        if (refusal != null) {
          return new Refused(refusal);
        }
        List<String> arguments = new ArrayList<>(2);
        for (int i = 0; i < segments.size(); i++) {
          if (route.pattern().get(i).equals(ARGUMENT)) {
            arguments.add(decode(segments.get(i)));
          }
        }
        Map<String, List<String>> parameters =
            question < 0 ? Map.of() : parameters(target.substring(question + 1));
        return new Admitted(route.handler(), route.maxBodyBytes(), arguments, parameters);
      }
    }
    String allowed =
        routes.stream()
            .filter(route -> route.matches(segments))
            .map(Route::method)
            .collect(Collectors.joining(", "));
    if (allowed.isEmpty()) {
      throw new SuperstepException(Code.NOT_FOUND, "no route " + quote(path));
    }
    SuperstepException wrongMethod =
        new SuperstepException(
            Code.UNIMPLEMENTED, quote(path) + " takes " + allowed + ", not " + quote(method));
    return new Refused(HttpReply.error(405, wrongMethod).withHeader("allow", allowed));
  }

  /** The segments after the leading slash. An empty last one is kept, and matches no name. */
  private static List<String> segments(String path) {
    return Arrays.asList(path.substring(path.startsWith("/") ? 1 : 0).split("/", -1));
  }

  private static Map<String, List<String>> parameters(String query) {
    Map<String, List<String>> parameters = new LinkedHashMap<>();
    for (String pair : query.replace('+', ' ').split("&")) {
      if (!pair.isEmpty()) {
        String[] parts = pair.split("=", 2);
        parameters
            .computeIfAbsent(decode(parts[0]), _ -> new ArrayList<>())
            .add(parts.length == 1 ? "" : decode(parts[1]));
      }
    }
    return parameters;
  }

  /** Undoes percent-encoding. Netty hands over raw bytes as Latin-1, so they are decoded too. */
  private static String decode(String text) {
    ByteBuffer bytes = ByteBuffer.allocate(text.length());
    boolean plain = true;
    try {
      for (int i = 0; i < text.length(); i++) {
        int next = text.charAt(i);
        plain &= next != '%' && next < 0x80;
        if (next == '%') {
          next = HexFormat.fromHexDigits(text, i + 1, i + 3);
          i += 2;
        }
        bytes.put((byte) next);
      }
      return plain ? text : UTF_8.newDecoder().decode(bytes.flip()).toString();
    } catch (IllegalArgumentException | IndexOutOfBoundsException | CharacterCodingException e) {
      throw invalid(quote(text) + " in the URL is not percent-encoded UTF-8");
    }
  }
}
