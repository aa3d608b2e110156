package dev.superstep.node.index.mutable;

/** The terms that one of {@code shares} threads updates in a write step. */
public record TermShare(int share, int shares) {
  public static final TermShare ALL = new TermShare(0, 1);

  static final int STRIPES = 32;

  /** Taken from the high bits of a product, since a hash map goes by the hash's low bits. */
  static int stripeOf(String term) {
    return (term.hashCode() * 0x9E3779B9) >>> Integer.numberOfLeadingZeros(STRIPES - 1);
  }

  public boolean contains(String term) {
    return shares == 1 || stripeOf(term) * shares / STRIPES == share;
  }
}
