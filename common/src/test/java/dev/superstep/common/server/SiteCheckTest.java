package dev.superstep.common.server;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SiteCheckTest {
  private final Security security =
      new Security(null, null, ApiKeys.NONE, Set.of("Search.example.org"), false);

  @ParameterizedTest
  @ValueSource(
      strings = {
        "127.0.0.1:7421",
        "[::1]:7421",
        "localhost",
        "broker-1:80",
        "broker.search.svc.cluster.local",
        "broker.search.svc.cluster.local.",
        "superstep.default:7421",
        "superstep.team-a",
        "superstep.prod.svc",
        "renamed.team2",
        "node-0.superstep-nodes:7421",
        "node-0.superstep-nodes.default",
        "search.example.org:443"
      })
  void answersUnderNamesThatNoOutsiderCanRegister(String host) {
    assertThatCode(() -> SiteCheck.checkHost(host, security)).doesNotThrowAnyException();
    assertThatCode(() -> SiteCheck.checkOrigin("http://" + host, host)).doesNotThrowAnyException();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "example.org",
        "example.org.",
        "localhost.example.org:7421",
        "127.0.0.1.example.org",
        "a:b",
        "superstep.default.example.org",
        // Namespaces that are also top-level domains.
        "superstep.com",
        "superstep.dev",
        "superstep.PROD.",
        "node-0.superstep-nodes.app",
        "superstep.za",
        "superstep.xn--p1ai",
        // What may yet become one.
        "other.default",
        "superstep.other.default"
      })
  void refusesOtherHosts(String host) {
    assertThatThrownBy(() -> SiteCheck.checkHost(host, security))
        .hasMessageContaining("--allowed-host");
  }

  @ParameterizedTest
  @ValueSource(strings = {"http://example.org", "http://127.0.0.1:8080", "null", ""})
  void refusesOtherOrigins(String origin) {
    assertThatThrownBy(() -> SiteCheck.checkOrigin(origin, "127.0.0.1:7421"))
        .hasMessageContaining("other sites");
  }
}
