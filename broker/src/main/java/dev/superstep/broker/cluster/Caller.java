package dev.superstep.broker.cluster;

/**
 * What the transport knows about a request.
 *
 * @param requestId follows the request to the nodes and into the logs
 * @param patienceNanos how long the client will wait, if it has said so
 */
public record Caller(String requestId, long patienceNanos) {
  /** A caller that has set no deadline. */
  public static Caller of(String requestId) {
    return new Caller(requestId, Long.MAX_VALUE);
  }
}
