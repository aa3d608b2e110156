package dev.superstep.broker.cluster;

import static dev.superstep.common.error.SuperstepException.invalid;

import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;

/** The stated limits on requests. Those on documents and queries live with their parsers. */
public final class Limits {
  /** The size of a request that carries no documents. */
  public static final int MAX_REQUEST_BYTES = 1 << 20;

  /** The size of one bulk request, and of any gRPC message. */
  public static final int MAX_BATCH_BYTES = 32 << 20;

  /** The number of writes in one bulk request. */
  public static final int MAX_BATCH_WRITES = 100_000;

  /** The size of the documents on one page of hits. */
  public static final int MAX_PAGE_BYTES = 32 << 20;

  private Limits() {}

  public static void checkBatchSize(int writes) {
    if (writes > MAX_BATCH_WRITES) {
      throw invalid(
          "a bulk request may hold at most " + MAX_BATCH_WRITES + " writes; send several");
    }
  }

  public static void checkPageBytes(long bytes) {
    if (bytes > MAX_PAGE_BYTES) {
      throw pageTooLarge();
    }
  }

  public static SuperstepException pageTooLarge() {
    return invalid(
        "the documents of one page may take at most "
            + megabytes(MAX_PAGE_BYTES)
            + "; lower \"limit\" and go on by \"cursor\"");
  }

  public static SuperstepException tooManyWrites() {
    return new SuperstepException(
        Code.RESOURCE_EXHAUSTED, "the broker has too many writes in progress; try again shortly");
  }

  /** A size limit as messages state it. */
  public static String megabytes(int bytes) {
    return (bytes >> 20) + " MB";
  }
}
