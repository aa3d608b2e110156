package dev.superstep.benchmarks.solver;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/**
 * Term lists that need no synchronisation beyond one lock each. Terms are numbers, and an operation
 * lists its terms in ascending order, which is also the order of locking.
 *
 * <p>A write appends a document to the lists of its terms. A read ranks the documents of its terms'
 * lists, a term at a time, and keeps the best ten.
 */
final class ListStore {
  private static final int BEST = 10;

  private final int documents;
  private final TermList[] lists;

  ListStore(int terms, List<int[]> initial) {
    documents = initial.size();
    lists = new TermList[terms];
    Arrays.setAll(lists, _ -> new TermList());
    for (int document = 0; document < documents; document++) {
      for (int term : initial.get(document)) {
        append(term, document);
      }
    }
    for (TermList list : lists) {
      list.initialSize = list.size;
      list.weight = (float) Math.log(1 + documents / (list.size + 1.0));
    }
  }

  int documents() {
    return documents;
  }

  ReadWriteLock lockOf(int term) {
    return lists[term].lock;
  }

  void append(int term, int document) {
    TermList list = lists[term];
    if (list.size == list.documents.length) {
      list.documents = Arrays.copyOf(list.documents, 2 * list.size);
    }
    list.documents[list.size++] = document;
  }

  /** Undoes all writes, so that each contender starts alike, and returns their postings' number. */
  long reset() {
    long written = 0;
    for (TermList list : lists) {
      written += list.size - list.initialSize;
      list.size = list.initialSize;
    }
    return written;
  }

  Ranking newRanking() {
    return new Ranking();
  }

  /** The scratch space of one thread. */
  final class Ranking {
    private final float[] scores = new float[documents];
    private final int[] touched = new int[documents];
    private final float[] best = new float[BEST];
    private int touchedCount;

    void add(int term) {
      TermList list = lists[term];
      for (int i = 0; i < list.size; i++) {
        int document = list.documents[i];
        if (scores[document] == 0) {
          touched[touchedCount++] = document;
        }
        scores[document] += list.weight;
      }
    }

    /** Returns the sum of the best scores, and clears the rest. */
    float finish() {
      Arrays.fill(best, 0);
      for (int i = 0; i < touchedCount; i++) {
        float score = scores[touched[i]];
        scores[touched[i]] = 0;
        if (score > best[0]) {
          best[0] = score;
          Arrays.sort(best);
        }
      }
      touchedCount = 0;
      float sum = 0;
      for (float score : best) {
        sum += score;
      }
      return sum;
    }

    float rank(int[] terms) {
      for (int term : terms) {
        add(term);
      }
      return finish();
    }
  }

  private static final class TermList {
    final ReadWriteLock lock = new ReentrantReadWriteLock();
    int[] documents = new int[2];
    int size;
    int initialSize;
    float weight;
  }
}
