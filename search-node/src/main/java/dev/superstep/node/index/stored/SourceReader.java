package dev.superstep.node.index.stored;

import com.github.luben.zstd.ZstdDecompressCtx;
import com.google.common.collect.Iterators;
import dev.superstep.node.storage.ByteInput;
import dev.superstep.node.storage.Bytes;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;

/** The stored documents of a segment. */
public final class SourceReader {
  private static final int ENTRY_BYTES = 2 * Integer.BYTES + Long.BYTES;

  /** Making a context costs more than decompressing a block. */
  private static final Queue<ZstdDecompressCtx> IDLE_DECOMPRESSORS = new ConcurrentLinkedQueue<>();

  private final MemorySegment file;
  private final int blockCount;
  private final long table;

  /** Reads what {@link SourceWriter#finish} wrote to {@code contents}. */
  public SourceReader(MemorySegment file, ByteInput contents) {
    this.file = file;
    blockCount = contents.readVarInt();
    table = contents.readVarLong();
  }

  public Source source(int document) {
    int low = 0;
    int high = blockCount - 1;
    while (low < high) {
      int middle = (low + high + 1) >>> 1;
      if (firstDocument(middle) <= document) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    ByteBuffer plain = decompress(low);
    for (int earlier = firstDocument(low); earlier < document; earlier++) {
      readVarInt(plain);
      int length = readVarInt(plain);
      plain.position(plain.position() + length);
    }
    return readSource(plain);
  }

  /** All documents in order, each block being decompressed once. */
  public Iterable<Source> all() {
    return () ->
        Iterators.concat(
            IntStream.range(0, blockCount).mapToObj(index -> block(index).iterator()).iterator());
  }

  int blockCount() {
    return blockCount;
  }

  int firstDocument(int block) {
    return Bytes.intAt(file, entry(block));
  }

  int plainLength(int block) {
    return Bytes.intAt(file, entry(block) + Integer.BYTES);
  }

  byte[] compressed(int block) {
    return new ByteInput(file, offset(block)).readBytes((int) (offset(block + 1) - offset(block)));
  }

  Iterable<Source> block(int block) {
    List<Source> sources = new ArrayList<>();
    for (ByteBuffer plain = decompress(block); plain.hasRemaining(); ) {
      sources.add(readSource(plain));
    }
    return sources;
  }

  private long offset(int block) {
    return Bytes.longAt(file, entry(block) + 2 * Integer.BYTES);
  }

  private long entry(int block) {
    return table + (long) block * ENTRY_BYTES;
  }

  private ByteBuffer decompress(int block) {
    ZstdDecompressCtx idle = IDLE_DECOMPRESSORS.poll();
    ZstdDecompressCtx decompressor = idle == null ? new ZstdDecompressCtx() : idle;
    try {
      return ByteBuffer.wrap(decompressor.decompress(compressed(block), plainLength(block)));
    } finally {
      IDLE_DECOMPRESSORS.add(decompressor);
    }
  }

  private static Source readSource(ByteBuffer plain) {
    int schemaSize = readVarInt(plain);
    byte[] json = new byte[readVarInt(plain)];
    plain.get(json);
    return new Source(schemaSize, json);
  }

  // Not ByteInput: once it has seen a heap segment, the JIT slows its reads of mapped ones.
  private static int readVarInt(ByteBuffer plain) {
    int value = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = plain.get();
      value |= (next & 0x7F) << shift;
      if (next >= 0) {
        return value;
      }
    }
  }
}
