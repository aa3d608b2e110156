package dev.superstep.benchmarks.cluster;

import static dev.superstep.benchmarks.cluster.HttpClient.JSON;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.net.UrlEscapers;
import dev.superstep.benchmarks.cluster.HttpClient.Request;
import dev.superstep.cli.local.ClusterLayout;
import dev.superstep.cli.local.LaunchOptions;
import dev.superstep.cli.local.LocalCluster;
import io.netty.channel.EventLoop;
import io.netty.handler.codec.http.HttpMethod;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A broker and its nodes, as {@code superstep up} starts them. Every node holds every shard. */
final class SuperstepServer implements Server {
  private static final String COLLECTION = "/v1/collections/passages";

  private final LocalCluster cluster;
  private final HttpClient client;
  private final Thread onInterrupt = new Thread(this::stopQuietly);

  SuperstepServer(Path folder, int nodes, int nodeMegabytes, int brokerMegabytes, EventLoop loop)
      throws IOException {
    ClusterLayout layout = ClusterLayout.onFreePorts(nodes, 1);
    LaunchOptions options =
        LaunchOptions.defaults()
            .withNodeHeap(nodeMegabytes + "m")
            .withBrokerHeap(brokerMegabytes + "m");
    cluster = LocalCluster.at(folder, layout, options);
    client = new HttpClient(loop, layout.httpPort(layout.brokerNames().getFirst()));
  }

  /** Starts the nodes ahead of {@link #start}, which otherwise does so. */
  void startNodes() throws IOException {
    for (String node : cluster.layout().nodeNames()) {
      cluster.start(node);
    }
  }

  long indexBytes() throws IOException, InterruptedException {
    return client
        .call(new Request(HttpMethod.GET, "/v1/status", ""))
        .at("/collections/0/sizeBytes")
        .asLong();
  }

  /** The first node's files, with log and snapshots; a file with two names counts once. */
  long diskBytes() throws IOException {
    Map<Object, Long> sizes = new HashMap<>();
    Files.walkFileTree(
        cluster.dataFolder(cluster.layout().nodeNames().getFirst()),
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
            sizes.put(attributes.fileKey(), attributes.size());
            return FileVisitResult.CONTINUE;
          }

          @Override
          public FileVisitResult visitFileFailed(Path file, IOException removedMeanwhile) {
            return FileVisitResult.CONTINUE;
          }
        });
    return sizes.values().stream().mapToLong(Long::longValue).sum();
  }

  Request searchAsTyped(String text) {
    return post(JSON.createObjectNode().put("query", text));
  }

  void start() throws IOException, InterruptedException {
    Runtime.getRuntime().addShutdownHook(onInterrupt);
    cluster.up();
    String definition =
        """
        {"shards": %d, "replicas": %d, "fields": {
          "title": {"type": "text"}, "body": {"type": "text"},
          "source": {"type": "keyword"}, "words": {"type": "long"}}}
        """
            .formatted(SHARDS, cluster.layout().nodes());
    var _ = client.call(new Request(HttpMethod.PUT, COLLECTION, definition));
  }

  @Override
  public HttpClient client() {
    return client;
  }

  @Override
  public List<ProcessHandle> processes() {
    return cluster.layout().serverNames().stream()
        .flatMap(name -> cluster.process(name).stream())
        .toList();
  }

  @Override
  public Request search(String words, boolean cache) {
    return post(query(words).put("cache", cache));
  }

  @Override
  public Request exactSearch(String words) {
    return post(query(words).put("cache", false).put("count", true));
  }

  /** A search that visits every match, and so costs far more than refusing it does. */
  Request facetedSearch(String words) {
    ObjectNode body = query(words).put("cache", false).put("count", true);
    body.putArray("facets").add("source").add("words");
    return post(body);
  }

  @Override
  public Answer answer(JsonNode response) {
    return new Answer(
        response.path("total").asLong(),
        response.path("hits").valueStream().map(hit -> hit.path("score").asDouble()).toList());
  }

  @Override
  public Request put(Passage passage) {
    String id = UrlEscapers.urlPathSegmentEscaper().escape(passage.id());
    return new Request(HttpMethod.PUT, COLLECTION + "/documents/" + id, passage.json());
  }

  @Override
  public Request bulk(List<Passage> passages) {
    ByteArrayOutputStream lines = new ByteArrayOutputStream();
    for (Passage passage : passages) {
      lines.writeBytes(passage.json());
      lines.write('\n');
    }
    return new Request(HttpMethod.POST, COLLECTION + "/documents", lines.toByteArray());
  }

  @Override
  public void finishLoading() {}

  @Override
  public void close() throws IOException {
    Runtime.getRuntime().removeShutdownHook(onInterrupt);
    stop();
  }

  /** The data is thrown away, so there is nothing to shut down in order. */
  private void stop() throws IOException {
    for (String name : cluster.layout().serverNames()) {
      cluster.kill(name);
    }
  }

  private void stopQuietly() {
    try {
      stop();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static ObjectNode query(String words) {
    ObjectNode body = JSON.createObjectNode().put("query", words).put("syntax", "plain");
    body.putArray("fields").add("body");
    return body.put("limit", HITS);
  }

  private static Request post(ObjectNode body) {
    return new Request(HttpMethod.POST, COLLECTION + "/search", body.toString());
  }
}
