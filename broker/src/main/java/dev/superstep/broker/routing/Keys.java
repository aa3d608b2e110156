package dev.superstep.broker.routing;

import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;

/**
 * Independent SipHash functions derived from the cluster secret. Lengths and seeds have a generator
 * each, so that watching intervals end tells nothing of where queries go.
 */
record Keys(HashFunction queries, HashFunction lengths, HashFunction seeds, HashFunction replicas) {
  static Keys of(byte[] secret) {
    return new Keys(
        derive(secret, "queries"),
        derive(secret, "lengths"),
        derive(secret, "seeds"),
        derive(secret, "replicas"));
  }

  private static HashFunction derive(byte[] secret, String purpose) {
    ByteBuffer key =
        ByteBuffer.wrap(
            Hashing.sha256()
                .newHasher()
                .putString(purpose, StandardCharsets.UTF_8)
                .putBytes(secret)
                .hash()
                .asBytes());
    return Hashing.sipHash24(key.getLong(), key.getLong());
  }
}
