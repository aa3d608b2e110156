package dev.superstep.common.server;

import com.google.common.net.HostAndPort;
import com.google.common.net.InetAddresses;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Keeps pages on other sites from driving a server through their visitor's browser.
 *
 * <p>Such a page can send a request straight to the server, which the browser marks with the page's
 * {@code Origin}. Or it can point its own host name at the server (DNS rebinding), which shows in
 * {@code Host}. So the origin must be the server itself, and the host must be a name that no
 * outsider can register.
 */
public final class SiteCheck {
  private static final List<String> PRIVATE_SUFFIXES =
      List.of(".localhost", ".local", ".internal", ".svc");

  private SiteCheck() {}

  /** Throws PERMISSION_DENIED if a page on another site sent the request. */
  public static void checkOrigin(@Nullable String origin, @Nullable String host) {
    if (origin != null
        && !origin.equalsIgnoreCase("http://" + host)
        && !origin.equalsIgnoreCase("https://" + host)) {
      throw fromAnotherSite();
    }
  }

  /**
   * The same for images, frames and links, which carry no origin. Their page cannot read the
   * answer, but could time it.
   */
  public static void checkFetchSite(@Nullable String site) {
    if (site != null && !site.equals("same-origin") && !site.equals("none")) {
      throw fromAnotherSite();
    }
  }

  private static SuperstepException fromAnotherSite() {
    return new SuperstepException(
        Code.PERMISSION_DENIED, "requests from pages on other sites are refused");
  }

  /** Throws PERMISSION_DENIED if the {@code Host} header could be an outsider's name. */
  public static void checkHost(@Nullable String host, Security security) {
    if (host != null && !isOwn(host, security)) {
      throw new SuperstepException(
          Code.PERMISSION_DENIED,
          "this server does not answer under that host name: use its address, or start it with"
              + " --allowed-host NAME");
    }
  }

  private static boolean isOwn(String header, Security security) {
    String name;
    try {
      name = HostAndPort.fromString(header).getHost().toLowerCase(Locale.ROOT);
    } catch (IllegalArgumentException malformed) {
      return false;
    }
    return name.indexOf('.') < 0
        || InetAddresses.isInetAddress(name)
        || PRIVATE_SUFFIXES.stream().anyMatch(name::endsWith)
        || security.allowedHosts().stream().anyMatch(name::equalsIgnoreCase);
  }
}
