package dev.superstep.node;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.google.common.util.concurrent.Uninterruptibles;
import java.io.IOException;
import java.util.concurrent.Semaphore;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A task that runs on its own thread, ten times a second and whenever it is woken. */
final class Routine {
  private static final Logger logger = LoggerFactory.getLogger(Routine.class);
  private static final long PERIOD_MILLIS = 100;

  interface Task {
    void run() throws IOException;
  }

  private final Semaphore wakeUps = new Semaphore(0);
  private volatile boolean stopped;

  void start(String name, Task task) {
    Thread.ofPlatform().name(name).daemon().start(() -> repeat(task));
  }

  private void repeat(Task task) {
    String lastFailure = "";
    while (!stopped) {
      wakeUps.drainPermits();
      try {
        task.run();
        lastFailure = "";
      } catch (IOException | RuntimeException e) {
        if (!stopped && !e.toString().equals(lastFailure)) {
          lastFailure = e.toString();
          logger.error(
              "{} failed, and will be retried: {}", Thread.currentThread().getName(), lastFailure);
          logger.debug("the cause", e);
        }
      }
      var _ = Uninterruptibles.tryAcquireUninterruptibly(wakeUps, PERIOD_MILLIS, MILLISECONDS);
    }
  }

  void wake() {
    wakeUps.release();
  }

  /** Lets a run in progress end by itself. */
  void stop() {
    stopped = true;
    wake();
  }
}
