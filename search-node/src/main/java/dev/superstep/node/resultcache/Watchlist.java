package dev.superstep.node.resultcache;

import dev.superstep.common.document.AnalyzedDocument;
import dev.superstep.common.document.AnalyzedField;
import dev.superstep.node.qtree.Interval;
import dev.superstep.node.qtree.QTree;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.Predicate;

/** A shard's entries, filed under their triggers. Safe for any number of threads. */
final class Watchlist {
  /** Everywhere that one entry is filed. */
  record Registration(TermIndex.Registration terms, List<Filed> intervals) {}

  record Filed(QTree<Entry> tree, Interval<Entry> interval) {}

  /** Is shown an entry, and must not call the watchlist. */
  interface Visitor {
    /** Takes the document's score or {@link Entry#UNSCORED}; returns whether the entry is gone. */
    boolean visit(Entry entry, float score);
  }

  private final Executor background;
  private final TermIndex terms = new TermIndex();
  private final Map<String, QTree<Entry>> trees = new ConcurrentHashMap<>();

  /** The entries that any document may match, as points that every document is looked up at. */
  private final QTree<Entry> matchAll;

  Watchlist(Executor background) {
    this.background = background;
    this.matchAll = new QTree<>(background);
  }

  Registration add(Entry entry, Triggers triggers, Shortcut shortcut) {
    return switch (triggers) {
      case Triggers.ToScore toScore ->
          new Registration(terms.add(entry, toScore, shortcut), List.of());
      case Triggers.ToMatch toMatch -> {
        List<Filed> intervals = new ArrayList<>();
        for (Triggers.Span span : toMatch.spans()) {
          QTree<Entry> tree = trees.computeIfAbsent(span.field(), _ -> new QTree<>(background));
          intervals.add(new Filed(tree, new Interval<>(span.lower(), span.upper(), entry)));
        }
        if (toMatch.always()) {
          intervals.add(new Filed(matchAll, new Interval<>(0, 0, entry)));
        }
        for (Filed filed : intervals) {
          filed.tree().add(filed.interval());
        }
        yield new Registration(terms.add(entry, toMatch.terms(), shortcut), List.copyOf(intervals));
      }
    };
  }

  void remove(Registration registration) {
    terms.remove(registration.terms());
    for (Filed filed : registration.intervals()) {
      filed.tree().remove(filed.interval());
    }
  }

  /** Visits, perhaps more than once, each entry whose triggers the document has. */
  void forEachCandidate(AnalyzedDocument document, Visitor visitor) {
    for (TermIndex.Candidate candidate : terms.candidates(document)) {
      visitor.visit(candidate.entry(), candidate.score());
    }
    Predicate<Interval<Entry>> taker = interval -> visitor.visit(interval.owner(), Entry.UNSCORED);
    if (!matchAll.isEmpty()) {
      matchAll.takeCovering(0, taker);
    }
    for (AnalyzedField field : document.fields()) {
      QTree<Entry> tree = trees.get(field.field());
      if (tree == null || tree.isEmpty()) {
        continue;
      }
      switch (field) {
        case AnalyzedField.Numbers numbers -> {
          for (long value : numbers.values()) {
            tree.takeCovering(value, taker);
          }
        }
        case AnalyzedField.Tokens tokens -> {
          for (String term : tokens.terms()) {
            tree.takeCovering(TextKey.of(term), taker);
          }
        }
      }
    }
  }

  long terms() {
    return terms.size();
  }

  long intervals() {
    return matchAll.size() + trees.values().stream().mapToLong(QTree::size).sum();
  }
}
