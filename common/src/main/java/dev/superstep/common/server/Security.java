package dev.superstep.common.server;

import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Who may talk to a server, and how.
 *
 * @param clusterTls mutual TLS among nodes and brokers; null for plain text
 * @param clientTls TLS on a broker's public ports; null for plain text
 * @param apiKeys the keys that a broker's clients must show
 * @param allowedHosts further names under which a broker without keys answers HTTP requests
 * @param insecure whether to listen beyond loopback although nobody is authenticated
 */
public record Security(
    @Nullable TlsFiles clusterTls,
    @Nullable TlsFiles clientTls,
    ApiKeys apiKeys,
    Set<String> allowedHosts,
    boolean insecure) {

  /** No authentication, hence loopback only. */
  public static final Security NONE = new Security(null, null, ApiKeys.NONE, Set.of(), false);

  /** No authentication, on any address. */
  public static final Security INSECURE = new Security(null, null, ApiKeys.NONE, Set.of(), true);

  public Security {
    allowedHosts = Set.copyOf(allowedHosts);
  }

  /** Refuses to open a node's ports beyond loopback unless peers must show a certificate. */
  public void checkClusterHost(String host) {
    check(host, clusterTls != null, "--cluster-tls DIR (made by `superstep certs`)");
  }

  /** Refuses to open a broker's ports beyond loopback unless clients must show a key. */
  public void checkPublicHost(String host) {
    check(host, apiKeys.required(), "--api-keys FILE (made by `superstep keys add`)");
  }

  private void check(String host, boolean authenticated, String remedy) {
    if (!authenticated && !insecure && !Listening.resolve(host).isLoopbackAddress()) {
      throw new SuperstepException(
          Code.FAILED_PRECONDITION,
          "refusing to listen on %s without authentication: give %s, or --insecure to let in anyone who can reach it"
              .formatted(host, remedy));
    }
  }
}
