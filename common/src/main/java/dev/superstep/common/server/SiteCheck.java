package dev.superstep.common.server;

import com.google.common.base.Splitter;
import com.google.common.net.HostAndPort;
import com.google.common.net.InetAddresses;
import com.google.common.net.InternetDomainName;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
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

  /** A top-level domain is all letters, or the {@code xn--} form of letters. */
  private static final Pattern NEVER_TOP_LEVEL = Pattern.compile("(?!xn--|[a-z]+$)[a-z0-9-]+");

  /** Every name of two letters is kept for a country. */
  private static final Pattern GENERIC_TOP_LEVEL = Pattern.compile("[a-z]{3,63}");

  /** The Services of {@code deploy/kubernetes.yaml}. */
  private static final Set<String> SERVICES = Set.of("superstep", "superstep-nodes");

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
    return InetAddresses.isInetAddress(name)
        || security.allowedHosts().stream().anyMatch(name::equalsIgnoreCase)
        || isPrivate(name.endsWith(".") ? name.substring(0, name.length() - 1) : name);
  }

  private static boolean isPrivate(String name) {
    List<String> labels = Splitter.on('.').splitToList(name);
    return labels.size() == 1
        || PRIVATE_SUFFIXES.stream().anyMatch(name::endsWith)
        || NEVER_TOP_LEVEL.matcher(labels.getLast()).matches()
        || isServiceInNamespace(labels.get(labels.size() - 2), labels.getLast());
  }

  /**
   * Kubernetes resolves {@code SERVICE.NAMESPACE}, but a namespace such as {@code dev} is also a
   * top-level domain. Others may become one after Guava's list was made, so only our own Services
   * are accepted in them.
   */
  private static boolean isServiceInNamespace(String service, String namespace) {
    return SERVICES.contains(service)
        && GENERIC_TOP_LEVEL.matcher(namespace).matches()
        && !InternetDomainName.from("any." + namespace).hasPublicSuffix();
  }
}
