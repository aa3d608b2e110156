package dev.superstep.node.qtree;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;

/** Checks a tree that nobody is using. */
final class Invariants {
  private Invariants() {}

  /** Returns the leaves, from left to right. */
  static <T> List<Node<T>> check(QTree<T> tree) {
    List<Node<T>> level = List.of(tree.root());
    while (true) {
      List<Node<T>> below = new ArrayList<>();
      for (int i = 0; i < level.size(); i++) {
        Node<T> node = level.get(i);
        boolean last = i + 1 == level.size();
        assertThat(node.right).isSameAs(last ? null : level.get(i + 1));
        assertThat(last ? node.end().equals(Key.LAST) : node.end().isBefore(node.right.end()))
            .isTrue();
        assertThat(node.mergeLock.getReadLockCount()).isZero();
        assertThat(node.modifyLock.isLocked()).isFalse();
        if (node instanceof Branch<T> branch) {
          for (int child = 0; child < branch.size(); child++) {
            Node<T> found = branch.children().get(child);
            assertThat(branch.children().end(child)).isEqualTo(found.end());
            below.add(found);
          }
        }
      }
      if (below.isEmpty()) {
        assertThat(level.stream().mapToLong(Node::size).sum()).isEqualTo(tree.size());
        return level;
      }
      level = below;
    }
  }
}
