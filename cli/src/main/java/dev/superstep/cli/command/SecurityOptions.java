package dev.superstep.cli.command;

import dev.superstep.common.server.ApiKeys;
import dev.superstep.common.server.Security;
import dev.superstep.common.server.TlsFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Who may talk to a server. */
class SecurityOptions {
  @Option(
      names = "--cluster-tls",
      paramLabel = "DIR",
      description = "Use mutual TLS inside the cluster, with a folder from `superstep certs`.")
  @Nullable Path clusterTls;

  @Option(
      names = "--insecure",
      description = "Listen beyond loopback although nobody is authenticated.")
  boolean insecure;

  @Option(
      names = "--allowed-host",
      paramLabel = "NAME",
      split = ",",
      description = "A public host name under which to answer HTTP requests that need no key.")
  List<String> allowedHosts = new ArrayList<>();

  Security security() {
    return security(null, ApiKeys.NONE);
  }

  final Security security(@Nullable TlsFiles publicTls, ApiKeys keys) {
    return new Security(
        files(clusterTls, TlsFiles.CLUSTER), publicTls, keys, Set.copyOf(allowedHosts), insecure);
  }

  /** Reads the files once now, so that a broken one stops the start and not a later connection. */
  static @Nullable TlsFiles files(@Nullable Path folder, String name) {
    if (folder == null) {
      return null;
    }
    TlsFiles files = TlsFiles.inFolder(folder, name);
    var _ = files.keyManager();
    return files;
  }

  /** A broker also has clients. */
  static final class ForBroker extends SecurityOptions {
    @Option(
        names = "--api-keys",
        paramLabel = "FILE",
        description = "Require one of the keys that `superstep keys add` put in this file.")
    @Nullable Path apiKeys;

    @Option(
        names = "--public-tls",
        paramLabel = "DIR",
        description =
            "Serve gRPC and HTTP over TLS, with broker.pem and broker.key in this folder.")
    @Nullable Path publicTls;

    @Override
    Security security() {
      return security(
          files(publicTls, TlsFiles.BROKER),
          apiKeys == null ? ApiKeys.NONE : ApiKeys.from(apiKeys));
    }
  }
}
