package dev.superstep.broker.security;

import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.server.Role;
import dev.superstep.common.server.Security;
import dev.superstep.common.server.SiteCheck;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import org.jspecify.annotations.Nullable;

/** Decides from its headers whether an HTTP request may go on to its route. */
public record HttpGuard(Security security) {
  /** Throws if a request in plain text may not use the route of this pattern. */
  public void checkPlainText(String pattern) {
    if (security.clientTls() != null && !Permissions.isProbe(pattern)) {
      throw new SuperstepException(
          Code.FAILED_PRECONDITION, "this broker uses TLS: ask for https://, not http://");
    }
  }

  /** Throws unless it may. {@code needed} is the route's role, or null if the route is open. */
  public void check(HttpHeaders headers, @Nullable Role needed) {
    if (needed == null) {
      return;
    }
    // A browser never adds a key by itself, so with keys another site has nothing to borrow. The
    // broker then answers under any name, as it must behind a proxy.
    if (security.apiKeys().required()) {
      security.apiKeys().check(headers.get(HttpHeaderNames.AUTHORIZATION), needed);
    } else {
      String host = headers.get(HttpHeaderNames.HOST);
      SiteCheck.checkHost(host, security);
      SiteCheck.checkOrigin(headers.get(HttpHeaderNames.ORIGIN), host);
      SiteCheck.checkFetchSite(headers.get("sec-fetch-site"));
    }
  }
}
