package dev.superstep.node.index.stored;

import com.github.luben.zstd.ZstdCompressCtx;
import dev.superstep.node.index.postings.Runs;
import dev.superstep.node.storage.ByteOutput;
import java.util.stream.IntStream;

/** Writes what a {@link SourceReader} reads. */
public final class SourceWriter implements AutoCloseable {
  /** Larger blocks compress better, but every fetch decompresses a whole one. */
  static final int BLOCK_BYTES = 6 * 1024;

  private final ByteOutput out;
  private final ByteOutput block = new ByteOutput();
  private final ByteOutput table = new ByteOutput();
  private final ZstdCompressCtx compressor = new ZstdCompressCtx().setLevel(1).setChecksum(true);
  private int documents;
  private int documentsInBlocks;
  private int blockCount;

  public SourceWriter(ByteOutput out) {
    this.out = out;
  }

  public void add(Source source) {
    block.writeVarLong(source.schemaSize());
    block.writeSized(source.json());
    documents++;
    if (block.position() >= BLOCK_BYTES) {
      endBlock();
    }
  }

  /** Adds the documents of another segment that are not dropped, reusing whole blocks. */
  public void addAll(SourceReader reader, long[] dropped) {
    for (int index = 0; index < reader.blockCount(); index++) {
      int first = reader.firstDocument(index);
      int end = reader.firstDocument(index + 1);
      boolean whole =
          IntStream.range(first, end).noneMatch(document -> Runs.contains(dropped, document));
      if (whole && reader.plainLength(index) >= BLOCK_BYTES) {
        endBlock();
        documents += end - first;
        writeBlock(reader.compressed(index), reader.plainLength(index));
        continue;
      }
      int document = first;
      for (Source source : reader.block(index)) {
        if (!Runs.contains(dropped, document++)) {
          add(source);
        }
      }
    }
  }

  /** Ends the section, and tells {@code contents} what its reader needs. */
  public void finish(ByteOutput contents) {
    endBlock();
    writeEntry(0);
    contents.writeVarLong(blockCount);
    contents.writeVarLong(out.position());
    table.moveTo(out);
  }

  private void endBlock() {
    if (block.position() > 0) {
      byte[] plain = block.take();
      writeBlock(compressor.compress(plain), plain.length);
    }
  }

  private void writeBlock(byte[] compressed, int plainLength) {
    writeEntry(plainLength);
    out.writeBytes(compressed, compressed.length);
    documentsInBlocks = documents;
    blockCount++;
  }

  private void writeEntry(int plainLength) {
    table.writeInt(documentsInBlocks);
    table.writeInt(plainLength);
    table.writeLong(out.position());
  }

  @Override
  public void close() {
    compressor.close();
  }
}
