package dev.superstep.node.index.terms;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;

/** A term or an id, encoded and hashed once for its look-ups in all parts of a shard. */
public final class TermKey {
  private final String text;
  final byte[] utf8;
  final long hash;

  public TermKey(String text) {
    this.text = text;
    this.utf8 = text.getBytes(UTF_8);
    this.hash = hash(utf8);
  }

  public String text() {
    return text;
  }

  /** Part of the file format: Guava promises that a fingerprint never changes. */
  static long hash(byte[] utf8) {
    return Hashing.farmHashFingerprint64().hashBytes(utf8).asLong();
  }
}
