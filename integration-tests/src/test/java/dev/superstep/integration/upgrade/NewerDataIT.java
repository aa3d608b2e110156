package dev.superstep.integration.upgrade;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.hash.Hashing;
import dev.superstep.cli.backup.BackupReader;
import dev.superstep.cli.local.ClusterLayout;
import dev.superstep.common.cluster.Levels;
import dev.superstep.node.NodeSettings;
import dev.superstep.node.SearchNode;
import dev.superstep.node.replication.DurableFiles;
import dev.superstep.proto.internal.Catalog;
import dev.superstep.proto.internal.CommittedIndex;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.thirdparty.com.google.protobuf.CodedInputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Gives each stored format in turn a later number and a sound checksum. A later release would have
 * marked the whole folder too; these are refused even without that.
 */
class NewerDataIT {
  private static final byte LATER = 99;
  private static final String NEWER = "needs a newer version of Superstep";

  @TempDir Path folder;
  private Path data;

  @BeforeEach
  void copySample() throws Exception {
    data = Samples.copy("data-folder-1", folder.resolve("data"));
  }

  @ParameterizedTest
  @CsvSource({
    "node, true",
    "catalog, true",
    "replicas/catalog.1/snapshots/2/description, true",
    "replicas/catalog.1/snapshots/2/state/catalog, true",
    "/snapshots/10/description, true",
    "/state/index.manifest, false",
    "/state/aeea7431-a60a-4817-a639-ac4658acb0a1.segment, false",
    "/state/batches, false",
    "/state/clicks, false"
  })
  void aNewerFileIsRefusedAndLeftAlone(String name, boolean bigEndian) throws Exception {
    Path file = name.startsWith("/") ? find(name) : data.resolve(name);
    ByteBuffer bytes =
        ByteBuffer.wrap(Files.readAllBytes(file))
            .order(bigEndian ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    assertThat(bytes.getInt(Integer.BYTES)).isEqualTo(1);
    bytes.putInt(Integer.BYTES, LATER);
    Files.write(file, seal(bytes, 0, bytes.limit() - Integer.BYTES));

    assertRefused();
  }

  @Test
  void aNewerLogEntryIsRefusedAndLeftAlone() throws Exception {
    Path file = find("/log_inprogress_11");
    byte[] log = Files.readAllBytes(file);
    // After eight bytes of header, each entry is its length, its bytes and their checksum.
    int start = 8;
    while (true) {
      CodedInputStream frame = CodedInputStream.newInstance(log, start, log.length - start);
      byte[] command =
          LogEntryProto.parseFrom(frame.readByteArray())
              .getStateMachineLogEntry()
              .getLogData()
              .toByteArray();
      int end = start + frame.getTotalBytesRead();
      if (command.length > 0) {
        log[new String(log, ISO_8859_1).indexOf(new String(command, ISO_8859_1), start)] = LATER;
        Files.write(file, seal(ByteBuffer.wrap(log), start, end));
        break;
      }
      start = end + Integer.BYTES;
    }

    assertRefused();
  }

  @Test
  void aNewerCommitMarkIsRefusedAndLeftAlone() throws Exception {
    Path file = data.resolve("replicas/catalog.1/committed");
    DurableFiles.write(file, CommittedIndex.getDefaultInstance());
    ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(file)).putInt(Integer.BYTES, LATER);
    Files.write(file, seal(bytes, 0, bytes.limit() - Integer.BYTES));

    assertRefused();
  }

  @Test
  void aFormatNumberThatWentBadIsStillDamage() throws Exception {
    Path file = find("/state/batches");
    Files.write(file, ByteBuffer.wrap(Files.readAllBytes(file)).put(Integer.BYTES, LATER).array());

    assertThat(SearchNode.check(data).isSound()).isFalse();
  }

  @Test
  void aNewerAnalyzerIsRefused() throws Exception {
    Catalog.Builder catalog =
        DurableFiles.read(data.resolve("catalog"), Catalog.parser()).toBuilder();
    catalog
        .getCollectionsBuilder(0)
        .setSchemaJson("{\"fields\": {\"a\": {\"type\": \"text\", \"analyzerVersion\": 99}}}");
    DurableFiles.write(data.resolve("catalog"), catalog.build());

    assertRefused();
  }

  @Test
  void aCatalogAtANewerLevelIsRefused() throws Exception {
    Catalog.Builder catalog =
        DurableFiles.read(data.resolve("catalog"), Catalog.parser()).toBuilder();
    DurableFiles.write(
        data.resolve("catalog"), catalog.setRequiredLevel(Levels.SUPPORTED.max() + 1).build());

    assertRefused();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "\"format\" : 1 | \"format\" : 99 | has format 99",
        "\"english\" | \"english\", \"analyzerVersion\": 99 | " + NEWER
      })
  void aNewerBackupIsRefused(String from, String to, String message) throws Exception {
    Path backup = Samples.copy("backup-1", folder.resolve("backup"));
    Path manifest = backup.resolve("collection.json");
    String checksum = sha256(manifest);
    Files.writeString(manifest, Files.readString(manifest).replace(from, to));
    Path sums = backup.resolve("SHA256SUMS");
    Files.writeString(sums, Files.readString(sums).replace(checksum, sha256(manifest)));

    assertThatThrownBy(() -> BackupReader.verify(backup))
        .hasMessageContaining(message)
        .hasMessageNotContaining("damaged");
  }

  private void assertRefused() throws IOException {
    Map<Path, String> before = Samples.contents(data);
    int port = ClusterLayout.onFreePorts(1, 1).grpcPort("node-1");

    assertThatThrownBy(() -> SearchNode.start(NodeSettings.of("node-1", data, port)).close())
        .hasMessageContaining(NEWER)
        .hasMessageNotContaining("damaged");
    assertThatThrownBy(() -> SearchNode.check(data)).hasMessageContaining(NEWER);
    assertThat(Samples.contents(data)).isEqualTo(before);
  }

  /** Puts the checksum of a range after it. */
  private static byte[] seal(ByteBuffer bytes, int from, int to) {
    CRC32C checksum = new CRC32C();
    checksum.update(bytes.slice(from, to - from));
    byte[] sealed = new byte[bytes.limit()];
    bytes.putInt(to, (int) checksum.getValue()).get(0, sealed);
    return sealed;
  }

  private Path find(String ending) throws IOException {
    try (Stream<Path> files = Files.walk(data)) {
      return files.filter(file -> file.toString().endsWith(ending)).findFirst().orElseThrow();
    }
  }

  private static String sha256(Path file) throws IOException {
    return Hashing.sha256().hashBytes(Files.readAllBytes(file)).toString();
  }
}
