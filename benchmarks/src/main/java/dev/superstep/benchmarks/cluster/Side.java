package dev.superstep.benchmarks.cluster;

import dev.superstep.benchmarks.cluster.HttpClient.Request;
import java.io.IOException;

/**
 * A server as one row uses it.
 *
 * @param caches whether its caches of results and documents are all on, or all off
 * @param atOnce whether the next search must see a write
 */
record Side(Server server, boolean caches, boolean atOnce) {
  static Side uncached(Server server) {
    return new Side(server, false, true);
  }

  static Side cached(Server server) {
    return new Side(server, true, true);
  }

  HttpClient client() {
    return server.client(caches);
  }

  Request search(String words) {
    return server.search(words, caches);
  }

  Request put(Passage passage) {
    return server.put(passage, atOnce);
  }

  Server.Answer ask(Request search) throws IOException, InterruptedException {
    return server.answer(client().call(search));
  }

  /** The answer as the server computes it with no cache of results. */
  Server.Answer recompute(String words) throws IOException, InterruptedException {
    return ask(server.search(words, false));
  }
}
