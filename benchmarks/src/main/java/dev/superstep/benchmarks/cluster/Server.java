package dev.superstep.benchmarks.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import dev.superstep.benchmarks.cluster.HttpClient.Request;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/** One side of the comparison: running processes with one empty collection of two shards. */
interface Server extends AutoCloseable {
  int SHARDS = 2;
  int HITS = 10;

  HttpClient client();

  List<ProcessHandle> processes();

  /** The best hits for any of the words, with their documents. */
  Request search(String words, boolean cache);

  /** The same search with an exact total, and with scores from the statistics of all shards. */
  Request exactSearch(String words);

  Answer answer(JsonNode response);

  /** A durable write that the next search sees. */
  Request put(Passage passage);

  /** A durable write of many documents. */
  Request bulk(List<Passage> passages);

  /** Returns once all that was loaded can be searched. */
  void finishLoading() throws IOException, InterruptedException;

  @Override
  void close() throws IOException;

  record Answer(long total, List<Double> scores) {}

  /** The processor time that the servers have used. */
  default Duration processorTime() {
    return processes().stream()
        .map(process -> process.info().totalCpuDuration().orElse(Duration.ZERO))
        .reduce(Duration.ZERO, Duration::plus);
  }

  /** Waits for merges and compilers to end, so that they do not slow the other side's turn. */
  default void awaitQuiet() throws InterruptedException {
    Duration pause = Duration.ofMillis(250);
    for (int tries = 0; tries < 480; tries++) {
      Duration before = processorTime();
      Thread.sleep(pause);
      if (processorTime().minus(before).compareTo(pause.dividedBy(4)) < 0) {
        return;
      }
    }
  }
}
