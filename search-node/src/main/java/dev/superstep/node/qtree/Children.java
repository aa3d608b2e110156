package dev.superstep.node.qtree;

import java.util.ArrayList;
import java.util.List;

/** A branch's children and where each ends. Immutable, so that it can be read without a lock. */
final class Children<T> {
  private final List<Node<T>> nodes;
  private final Key[] ends;

  /** The lower bounds of {@link #ends}, for a search that follows no pointers. */
  private final long[] lowers;

  /** The nodes' ends must hold still: only whoever locks their parent may change them. */
  Children(List<Node<T>> nodes) {
    this.nodes = List.copyOf(nodes);
    this.ends = new Key[nodes.size()];
    this.lowers = new long[nodes.size()];
    for (int i = 0; i < ends.length; i++) {
      ends[i] = nodes.get(i).end();
      lowers[i] = ends[i].lower();
    }
  }

  int size() {
    return ends.length;
  }

  Node<T> get(int index) {
    return nodes.get(index);
  }

  Key end(int index) {
    return ends[index];
  }

  List<Node<T>> copy() {
    return new ArrayList<>(nodes);
  }

  /** The child that the key belongs to, or {@link #size} if it lies further right. */
  int indexOf(Key key) {
    int low = 0;
    int high = ends.length;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (key.lower() < lowers[middle]
          || (key.lower() == lowers[middle] && key.isBefore(ends[middle]))) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }
}
