package dev.superstep.benchmarks.cluster;

import static dev.superstep.benchmarks.cluster.HttpClient.JSON;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.io.Resources;
import com.google.common.net.UrlEscapers;
import dev.superstep.benchmarks.cluster.HttpClient.Request;
import dev.superstep.common.search.Hit;
import io.netty.channel.EventLoop;
import io.netty.handler.codec.http.HttpMethod;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** One OpenSearch node in a process of its own. Maven fetches its libraries on the first run. */
final class OpenSearchPeer implements Server {
  private static final String INDEX = "/passages";
  private static final String SOURCE = "OpenSearchServer.java";
  private static final Duration STARTUP = Duration.ofMinutes(3);
  private static final Duration POLL = Duration.ofMillis(200);

  private static final Duration REFRESH = Duration.ofSeconds(1);

  /** Its translog is synced on every request by default. It does not refresh until loaded. */
  private static final String DEFINITION =
      """
      {"settings": {"number_of_shards": %d, "number_of_replicas": 0, "refresh_interval": -1},
       "mappings": {"dynamic": false, "properties": {
         "title": {"type": "text"}, "body": {"type": "text"},
         "source": {"type": "keyword"}, "words": {"type": "long"}}}}
      """
          .formatted(SHARDS);

  private final Path log;
  private final Process process;
  private final HttpClient client;

  OpenSearchPeer(Path folder, int heapMegabytes, int cacheMegabytes, EventLoop loop)
      throws IOException, InterruptedException {
    Files.createDirectories(folder);
    for (String name : List.of("pom.xml", SOURCE)) {
      Files.write(
          folder.resolve(name), Resources.toByteArray(Resources.getResource("opensearch/" + name)));
    }
    log = folder.resolve("output.log");
    int port = freePort();
    process =
        launch(
            folder,
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xms" + heapMegabytes + "m",
            "-Xmx" + heapMegabytes + "m",
            // The options of OpenSearch's own launcher that bear on speed.
            "-XX:+UseG1GC",
            "-XX:G1ReservePercent=25",
            "-XX:InitiatingHeapOccupancyPercent=30",
            "-XX:+AlwaysPreTouch",
            "-Dio.netty.noUnsafe=true",
            "-Dio.netty.noKeySetOptimization=true",
            "-Dio.netty.recycler.maxCapacityPerThread=0",
            "-Dio.netty.allocator.numDirectArenas=0",
            // Superstep's servers have this one.
            "-XX:+UseCompactObjectHeaders",
            "--add-modules=jdk.incubator.vector",
            "--enable-native-access=ALL-UNNAMED",
            "--class-path=" + classPath(folder),
            SOURCE,
            folder.toAbsolutePath().toString(),
            String.valueOf(port),
            cacheMegabytes + "mb");
    client = new HttpClient(loop, port);
  }

  void start() throws IOException, InterruptedException {
    Request health = new Request(HttpMethod.GET, "/_cluster/health?wait_for_status=green", "");
    long deadline = System.nanoTime() + STARTUP.toNanos();
    while (!client.send(health).handle((reply, _) -> reply != null && reply.isSuccess()).join()) {
      if (!process.isAlive() || System.nanoTime() - deadline > 0) {
        throw new IOException("OpenSearch did not start:\n" + Files.readString(log));
      }
      Thread.sleep(POLL);
    }
    var _ = client.call(new Request(HttpMethod.PUT, INDEX, DEFINITION));
    var _ = client.call(health);
  }

  /** Leaves one segment a shard, as an index that is only read should have. */
  void forceMerge() throws IOException, InterruptedException {
    var _ =
        client.call(new Request(HttpMethod.POST, INDEX + "/_forcemerge?max_num_segments=1", ""));
    refresh();
    int segments = statistics("segments").path("count").asInt();
    if (segments > SHARDS) {
      throw new IOException("OpenSearch still has " + segments + " segments after a force merge");
    }
  }

  /** It has no cache of documents, and each search says whether to use that of results. */
  @Override
  public HttpClient client(boolean caches) {
    return client;
  }

  @Override
  public List<ProcessHandle> processes() {
    return List.of(process.toHandle());
  }

  /** Its request cache holds hits only when a request asks for that. */
  @Override
  public Request search(String words, boolean cache) {
    return post("request_cache=" + cache, query(words).put("track_total_hits", false));
  }

  @Override
  public Request exactSearch(String words) {
    return post("search_type=dfs_query_then_fetch", query(words).put("track_total_hits", true));
  }

  @Override
  public Answer answer(JsonNode response) {
    return new Answer(
        response.at("/hits/total/value").asLong(),
        response
            .at("/hits/hits")
            .valueStream()
            .map(
                hit ->
                    new Hit(
                        hit.path("_id").asText(),
                        0,
                        hit.path("_score").asDouble(),
                        hit.path("_source")))
            .toList());
  }

  @Override
  public Request put(Passage passage, boolean atOnce) {
    String id = UrlEscapers.urlPathSegmentEscaper().escape(passage.id());
    return new Request(
        HttpMethod.PUT, INDEX + "/_doc/" + id + "?refresh=" + atOnce, passage.json());
  }

  @Override
  public Request bulk(List<Passage> passages) {
    ByteArrayOutputStream lines = new ByteArrayOutputStream();
    for (Passage passage : passages) {
      ObjectNode action = JSON.createObjectNode();
      action.putObject("index").put("_id", passage.id());
      lines.writeBytes((action + "\n").getBytes(UTF_8));
      lines.writeBytes(passage.json());
      lines.write('\n');
    }
    return new Request(HttpMethod.POST, INDEX + "/_bulk?filter_path=errors", lines.toByteArray());
  }

  /** Also brings back the default refresh, once a second. */
  @Override
  public void finishLoading() throws IOException, InterruptedException {
    refresh();
    String settings = "{\"refresh_interval\": null}";
    var _ = client.call(new Request(HttpMethod.PUT, INDEX + "/_settings", settings));
  }

  @Override
  public CacheCounts cacheCounts() throws IOException, InterruptedException {
    JsonNode cache = statistics("request_cache");
    return new CacheCounts(cache.path("hit_count").asLong(), cache.path("miss_count").asLong());
  }

  @Override
  public Duration upkeepDelay() {
    return REFRESH;
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }

  private void refresh() throws IOException, InterruptedException {
    var _ = client.call(new Request(HttpMethod.POST, INDEX + "/_refresh", ""));
  }

  private JsonNode statistics(String group) throws IOException, InterruptedException {
    return client
        .call(new Request(HttpMethod.GET, INDEX + "/_stats/" + group, ""))
        .requiredAt("/_all/primaries/" + group);
  }

  private String classPath(Path folder) throws IOException, InterruptedException {
    Process maven =
        launch(
            folder,
            "mvn",
            "--batch-mode",
            "--quiet",
            "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath",
            "-Dmdep.outputFile=classpath");
    if (maven.waitFor() != 0) {
      throw new IOException("Maven could not fetch OpenSearch:\n" + Files.readString(log));
    }
    return Files.readString(folder.resolve("classpath")).strip();
  }

  private Process launch(Path folder, String... command) throws IOException {
    return new ProcessBuilder(command)
        .directory(folder.toFile())
        .redirectErrorStream(true)
        .redirectOutput(log.toFile())
        .start();
  }

  private static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  private static ObjectNode query(String words) {
    ObjectNode body = JSON.createObjectNode().put("size", HITS);
    body.putObject("query").putObject("match").put("body", words);
    return body;
  }

  private static Request post(String parameter, ObjectNode body) {
    return new Request(HttpMethod.POST, INDEX + "/_search?" + parameter, body.toString());
  }
}
