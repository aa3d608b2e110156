package dev.superstep.cli.security;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.superstep.common.server.ApiKeys;
import dev.superstep.common.server.GrpcChannels;
import dev.superstep.common.server.GrpcServers;
import dev.superstep.common.server.Security;
import dev.superstep.common.server.TlsFiles;
import io.grpc.ManagedChannel;
import io.grpc.StatusRuntimeException;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthGrpc;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CertificatesTest {
  @TempDir Path ours;
  @TempDir Path theirs;

  @Test
  void aNodeAdmitsOnlyHoldersOfItsOwnClustersCertificate() throws IOException {
    issue(ours);
    issue(theirs);
    TlsFiles member = TlsFiles.inFolder(ours, TlsFiles.CLUSTER);
    TlsFiles stranger = TlsFiles.inFolder(theirs, TlsFiles.CLUSTER);
    try (var node = GrpcServers.internal("127.0.0.1", 0, with(member)).start()) {
      assertThat(reaches(node, member)).isTrue();
      assertThat(reaches(node, null)).as("in plain text").isFalse();
      assertThat(
              reaches(
                  node,
                  new TlsFiles(stranger.certificate(), stranger.privateKey(), member.authority())))
          .as("signed by another authority")
          .isFalse();
      assertThat(reaches(node, TlsFiles.inFolder(ours, TlsFiles.BROKER)))
          .as("with the certificate of the public ports")
          .isFalse();
    }
  }

  @Test
  void renewedCertificatesWorkBesideTheOldOnes() throws IOException {
    issue(ours);
    TlsFiles member = TlsFiles.inFolder(ours, TlsFiles.CLUSTER);
    String before = Files.readString(member.certificate());
    try (var node = GrpcServers.internal("127.0.0.1", 0, with(member)).start()) {
      issue(ours, "node-4", "*.nodes.example.org");
      assertThat(Files.readString(member.certificate())).isNotEqualTo(before);
      assertThat(reaches(node, member)).isTrue();
    }
  }

  @Test
  void keysAreReadableByTheirOwnerAlone() throws IOException {
    issue(ours);
    for (String name : List.of("ca.key", "cluster.key", "broker.key")) {
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(ours.resolve(name))))
          .isEqualTo("rw-------");
    }
  }

  @Test
  void namesWhatIsWrong() throws IOException {
    assertThatThrownBy(() -> issue(ours, "node-1:7430")).hasMessageContaining("without a port");
    assertThatThrownBy(() -> TlsFiles.inFolder(ours, TlsFiles.CLUSTER).keyManager())
        .hasMessageContainingAll("cluster.pem", "no such file");
    issue(ours);
    Files.delete(ours.resolve("ca.key"));
    assertThatThrownBy(() -> issue(ours)).hasMessageContaining("ca.key is missing");
  }

  private static void issue(Path folder, String... hosts) throws IOException {
    Certificates.issue(folder, List.of(hosts), Instant.now(), Duration.ofDays(1));
  }

  private static Security with(TlsFiles tls) {
    return new Security(tls, null, ApiKeys.NONE, Set.of(), false);
  }

  private static boolean reaches(GrpcServers.Running node, TlsFiles tls) {
    ManagedChannel channel = GrpcChannels.toNode("127.0.0.1", node.port(), with(tls));
    try {
      return HealthGrpc.newBlockingStub(channel)
              .check(HealthCheckRequest.getDefaultInstance())
              .getStatusValue()
          > 0;
    } catch (StatusRuntimeException refused) {
      return false;
    } finally {
      channel.shutdownNow();
    }
  }
}
