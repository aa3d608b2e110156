package dev.superstep.broker.documentcache;

import dev.superstep.common.search.StoredDocument;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * A document as memcached holds it: a checksum, the format's version, the sequence, the version,
 * the schema's size and the source. The id is part of the key.
 */
final class MemcachedValue {
  private static final byte FORMAT = 1;
  private static final int HEADER_BYTES = 2 * Integer.BYTES + 1 + 2 * Long.BYTES;

  private MemcachedValue() {}

  static byte[] encode(StoredDocument document) {
    byte[] value = new byte[HEADER_BYTES + document.source().length];
    ByteBuffer.wrap(value)
        .position(Integer.BYTES)
        .put(FORMAT)
        .putLong(document.sequence())
        .putLong(document.version())
        .putInt(document.schemaSize())
        .put(document.source())
        .putInt(0, checksum(value));
    return value;
  }

  /** The document, or null if the value is missing, damaged or of another format. */
  static @Nullable StoredDocument decode(DocumentKey key, byte @Nullable [] value) {
    if (value == null || value.length < HEADER_BYTES) {
      return null;
    }
    ByteBuffer in = ByteBuffer.wrap(value);
    if (in.getInt() != checksum(value) || in.get() != FORMAT || in.getLong() != key.sequence()) {
      return null;
    }
    long version = in.getLong();
    int schemaSize = in.getInt();
    byte[] source = new byte[in.remaining()];
    in.get(source);
    return new StoredDocument(key.id(), key.sequence(), version, schemaSize, source);
  }

  private static int checksum(byte[] value) {
    var crc = new CRC32C();
    crc.update(value, Integer.BYTES, value.length - Integer.BYTES);
    return (int) crc.getValue();
  }
}
