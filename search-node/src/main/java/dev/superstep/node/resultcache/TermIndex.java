package dev.superstep.node.resultcache;

import dev.superstep.common.document.AnalyzedDocument;
import dev.superstep.common.document.AnalyzedField;
import dev.superstep.common.query.Query;
import dev.superstep.common.ranking.Bm25;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Finds the entries that a document's terms may matter to: an inverted index of queries. */
final class TermIndex {
  /*
   * This is MaxScore turned round. An entry is filed only under its essential terms, which keeps it
   * out of most stop words' lists. Under each, its watch assumes that the document has none of the
   * heavier terms (or it would be found under one of those), and names the lighter ones. A write
   * works out once how far the document saturates each of its terms; one pass over a list's ints then
   * bounds the score for every watch, with no pointer followed unless the bound reaches the floor.
   */

  /** One entry's watches, and every term that they mention. */
  record Registration(TermWatches[] mentioned, TermWatches.Watch[] watches) {}

  private final Map<String, Map<String, TermWatches>> fields = new HashMap<>();
  private final Deque<Integer> freeNumbers = new ArrayDeque<>();
  private int numbers;

  /** By term number, the share of its weight that the present document gets: 0 between writes. */
  private float[] saturations = new float[16];

  /** Watches for any of the terms. */
  synchronized Registration add(Entry entry, List<Query.Term> terms) {
    TermWatches[] mentioned = new TermWatches[terms.size()];
    TermWatches.Watch[] watches = new TermWatches.Watch[terms.size()];
    for (int i = 0; i < watches.length; i++) {
      mentioned[i] = mention(terms.get(i));
      watches[i] = mentioned[i].add(entry, 0, new int[0]);
    }
    return new Registration(mentioned, watches);
  }

  /** Watches for a score. */
  synchronized Registration add(Entry entry, Triggers.ToScore triggers) {
    List<Triggers.Weighted> terms = triggers.terms();
    int count = Math.min(terms.size(), triggers.essential() + TermWatches.COMPANIONS);
    TermWatches[] mentioned = new TermWatches[count];
    for (int i = 0; i < count; i++) {
      mentioned[i] = mention(terms.get(i).term());
      mentioned[i].allowAverageLength(terms.get(i).averageLength());
    }
    double lighter = 0;
    for (Triggers.Weighted term : terms) {
      lighter += term.weight();
    }
    TermWatches.Watch[] watches = new TermWatches.Watch[triggers.essential()];
    for (int i = 0; i < watches.length; i++) {
      double own = terms.get(i).weight();
      lighter -= own;
      double unnamed = lighter;
      int[] companions = new int[Math.min(TermWatches.COMPANIONS, count - i - 1)];
      int named = 0;
      for (int j = i + 1; j <= i + companions.length; j++) {
        if (mentioned[j].canBeCompanion()) {
          companions[named++] = mentioned[j].asCompanion(terms.get(j).weight() / own);
          unnamed -= terms.get(j).weight();
        }
      }
      watches[i] =
          mentioned[i].add(entry, (float) ((triggers.needed() - unnamed) / own), companions);
    }
    return new Registration(mentioned, watches);
  }

  synchronized void remove(Registration registration) {
    for (int i = 0; i < registration.watches().length; i++) {
      registration.mentioned()[i].remove(registration.watches()[i]);
    }
    for (TermWatches watches : registration.mentioned()) {
      if (--watches.mentions == 0) {
        Map<String, TermWatches> terms = Objects.requireNonNull(fields.get(watches.term.field()));
        terms.remove(watches.term.text());
        freeNumbers.push(watches.number);
        if (terms.isEmpty()) {
          fields.remove(watches.term.field());
        }
      }
    }
  }

  synchronized List<Entry> candidates(AnalyzedDocument document) {
    if (fields.isEmpty()) {
      return List.of();
    }
    List<TermWatches> held = new ArrayList<>(64);
    for (AnalyzedField field : document.fields()) {
      Map<String, TermWatches> watched = fields.get(field.field());
      if (watched != null && field instanceof AnalyzedField.Tokens tokens) {
        int length = tokens.keyword() ? 1 : Bm25.decodeLength(Bm25.encodeLength(tokens.length()));
        for (int i = 0; i < tokens.terms().length; i++) {
          TermWatches watches = watched.get(tokens.terms()[i]);
          if (watches != null) {
            saturations[watches.number] = watches.saturation(tokens.frequency(i), length);
            held.add(watches);
          }
        }
      }
    }
    List<Entry> candidates = new ArrayList<>();
    for (TermWatches watches : held) {
      watches.collect(saturations, candidates);
    }
    for (TermWatches watches : held) {
      saturations[watches.number] = 0;
    }
    return candidates;
  }

  /** How many terms some entry mentions. */
  synchronized int size() {
    return numbers - freeNumbers.size();
  }

  private TermWatches mention(Query.Term term) {
    TermWatches watches =
        fields
            .computeIfAbsent(term.field(), _ -> new HashMap<>())
            .computeIfAbsent(term.text(), _ -> new TermWatches(term, nextNumber()));
    watches.mentions++;
    return watches;
  }

  private int nextNumber() {
    if (!freeNumbers.isEmpty()) {
      return freeNumbers.pop();
    }
    if (numbers == saturations.length) {
      saturations = new float[2 * numbers];
    }
    return numbers++;
  }
}
