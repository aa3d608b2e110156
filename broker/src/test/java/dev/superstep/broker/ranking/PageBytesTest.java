package dev.superstep.broker.ranking;

import static dev.superstep.broker.ranking.PageBytes.UNCOUNTED_BYTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.superstep.broker.cluster.ByteAllowance;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class PageBytesTest {
  private final ByteAllowance allowance = new ByteAllowance(100);
  private final List<Runnable> afterwards = new ArrayList<>();
  private final AtomicInteger refusals = new AtomicInteger();

  private PageBytes page(long bytes) {
    PageBytes page = new PageBytes(allowance, afterwards::add, refusals::incrementAndGet);
    page.add(bytes);
    return page;
  }

  @Test
  void anOrdinaryPageTouchesNothingShared() {
    page(UNCOUNTED_BYTES - 1).add(1);

    assertThat(allowance.taken()).isZero();
    assertThat(afterwards).isEmpty();
  }

  @Test
  void aRefusedPageMakesRoomAtOnceAndTakesNoMore() {
    PageBytes first = page(UNCOUNTED_BYTES + 40);
    PageBytes second = page(UNCOUNTED_BYTES + 40);

    assertThatThrownBy(() -> second.add(40)).hasMessageContaining("large pages");
    assertThatThrownBy(() -> second.add(1)).hasMessageContaining("large pages");
    first.add(60);

    assertThat(refusals).hasValue(1);
    assertThat(allowance.taken()).isEqualTo(100);
    afterwards.forEach(Runnable::run);
    assertThat(allowance.taken()).isZero();
  }

  @Test
  void aPageWhoseCallerHasGoneKeepsNothing() {
    PageBytes page = new PageBytes(allowance, Runnable::run, refusals::incrementAndGet);
    page.add(UNCOUNTED_BYTES + 40);

    assertThatThrownBy(() -> page.add(1)).hasMessageContaining("large pages");
    assertThat(allowance.taken()).isZero();
  }
}
