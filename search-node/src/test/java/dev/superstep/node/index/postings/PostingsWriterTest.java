package dev.superstep.node.index.postings;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.superstep.node.storage.ByteOutput;
import java.lang.management.ManagementFactory;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PostingsWriterTest {
  /** Merges are bounded by the size of their files, in which such a position takes one bit. */
  @Test
  void aWordRepeatedMillionsOfTimesTakesHeapByItsPackedSize() {
    int documents = 100;
    int frequency = 200_000;
    GrowingList list = new GrowingList(new byte[] {'a'});
    list.add(0, Impacts.code(frequency, 1), IntStream.range(0, frequency).toArray(), 0);
    PostingsWriter writer = new PostingsWriter(new byte[documents], 1);
    ByteOutput out = new ByteOutput();
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    long before = threads.getCurrentThreadAllocatedBytes();
    for (int document = 0; document < documents; document++) {
      writer.append(list, new int[] {document});
    }
    writer.writeTo(out);

    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(10 * out.position());
  }
}
