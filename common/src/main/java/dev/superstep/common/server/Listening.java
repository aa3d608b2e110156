package dev.superstep.common.server;

import com.google.common.base.Throwables;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import java.net.InetAddress;
import java.net.UnknownHostException;

/** Plain words for what goes wrong when a server opens a port. */
public final class Listening {
  private Listening() {}

  /** The address that listening on {@code host} binds. */
  public static InetAddress resolve(String host) {
    try {
      return InetAddress.getByName(host);
    } catch (UnknownHostException e) {
      throw new SuperstepException(
          Code.INVALID_ARGUMENT, "cannot listen on " + host + ": no such host", e);
    }
  }

  /** The error to report when binding {@code host:port} threw {@code cause}. */
  public static SuperstepException failure(String host, int port, Throwable cause) {
    // Netty's native transport throws a plain IOException, so only the text tells the cases apart.
    String reason = String.valueOf(Throwables.getRootCause(cause).getMessage());
    String message =
        reason.contains("Address already in use") || reason.contains("(-98)")
            ? "port %d on %s is already in use".formatted(port, host)
            : "cannot listen on %s:%d: %s".formatted(host, port, reason);
    return new SuperstepException(Code.FAILED_PRECONDITION, message, cause);
  }
}
