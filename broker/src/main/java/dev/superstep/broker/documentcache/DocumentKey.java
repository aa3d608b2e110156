package dev.superstep.broker.documentcache;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;

/**
 * One write of one document.
 *
 * @param collectionUid differs between a dropped collection and its successor of the same name
 * @param sequence the shard's number for the write; unlike a version, it never starts over
 */
public record DocumentKey(String collectionUid, int shard, String id, long sequence) {

  /** A name of fixed length and plain characters, whatever the id holds. */
  String digest() {
    return Hashing.sha256()
        .newHasher()
        .putInt(collectionUid.length())
        .putString(collectionUid, UTF_8)
        .putInt(shard)
        .putLong(sequence)
        .putString(id, UTF_8)
        .hash()
        .toString();
  }
}
