package dev.superstep.benchmarks.solver;

import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/** A thread for each operation, kept apart from the others by locks. */
sealed interface Rival {
  String name();

  float read(int[] terms, ListStore.Ranking ranking);

  void write(int[] terms, int document);

  /** Queries run side by side, and a write runs alone. */
  record ExclusiveWrites(ListStore store, ReadWriteLock lock) implements Rival {
    ExclusiveWrites(ListStore store) {
      this(store, new ReentrantReadWriteLock());
    }

    @Override
    public String name() {
      return "exclusive-writes";
    }

    @Override
    public float read(int[] terms, ListStore.Ranking ranking) {
      lock.readLock().lock();
      try {
        return ranking.rank(terms);
      } finally {
        lock.readLock().unlock();
      }
    }

    @Override
    public void write(int[] terms, int document) {
      lock.writeLock().lock();
      try {
        for (int term : terms) {
          store.append(term, document);
        }
      } finally {
        lock.writeLock().unlock();
      }
    }
  }

  /** Takes all its term locks first, and releases each once its list is done: two-phase locking. */
  record AllTermLocks(ListStore store) implements Rival {
    @Override
    public String name() {
      return "all-term-locks";
    }

    @Override
    public float read(int[] terms, ListStore.Ranking ranking) {
      for (int term : terms) {
        store.lockOf(term).readLock().lock();
      }
      for (int term : terms) {
        ranking.add(term);
        store.lockOf(term).readLock().unlock();
      }
      return ranking.finish();
    }

    @Override
    public void write(int[] terms, int document) {
      for (int term : terms) {
        store.lockOf(term).writeLock().lock();
      }
      for (int term : terms) {
        store.append(term, document);
        store.lockOf(term).writeLock().unlock();
      }
    }
  }

  /** Holds each lock only while its list is used. A query can see half a write. */
  record OneTermLock(ListStore store) implements Rival {
    @Override
    public String name() {
      return "one-term-lock";
    }

    @Override
    public float read(int[] terms, ListStore.Ranking ranking) {
      for (int term : terms) {
        Lock lock = store.lockOf(term).readLock();
        lock.lock();
        try {
          ranking.add(term);
        } finally {
          lock.unlock();
        }
      }
      return ranking.finish();
    }

    @Override
    public void write(int[] terms, int document) {
      for (int term : terms) {
        Lock lock = store.lockOf(term).writeLock();
        lock.lock();
        try {
          store.append(term, document);
        } finally {
          lock.unlock();
        }
      }
    }
  }
}
