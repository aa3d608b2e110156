package dev.superstep.broker.cluster;

import java.util.concurrent.Executor;

/**
 * What the transport knows about a request.
 *
 * @param requestId follows the request to the nodes and into the logs
 * @param patienceNanos how long the client will wait, if it has said so
 * @param afterwards runs a task once the answer has left the broker, or never will
 */
public record Caller(String requestId, long patienceNanos, Executor afterwards) {
  /** A caller in this process: it has set no deadline, and no answer has to leave for it. */
  public static Caller of(String requestId) {
    return new Caller(requestId, Long.MAX_VALUE, Runnable::run);
  }
}
