package dev.superstep.node.clicks;

import com.google.common.collect.Comparators;
import dev.superstep.common.query.CodePointOrder;
import dev.superstep.node.storage.ByteInput;
import dev.superstep.node.storage.ByteOutput;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The clicks of one shard. Look-ups may run side by side, but not beside a change.
 *
 * <p>Memory has two bounds, both enforced by the order of the clicks alone, so that replicas agree.
 * A document keeps its {@value #TERMS_PER_DOCUMENT} most clicked terms. Past the bound in bytes,
 * the documents that were clicked longest ago are forgotten.
 */
public final class ClickIndex {
  /** Part of what a log entry means: replicas with different bounds would drift apart. */
  public static final long DEFAULT_BYTES = 32L << 20;

  static final int TERMS_PER_DOCUMENT = 64;
  static final int TERMS_PER_CLICK = 32;
  static final int LONGEST_TERM = 1024;

  // Heap taken by the map entries and objects around an id, and around a term that is new.
  private static final int DOCUMENT_OVERHEAD = 144;
  private static final int TERM_OVERHEAD = 208;

  private static final Comparator<Map.Entry<String, Double>> BEST_FIRST =
      Map.Entry.<String, Double>comparingByValue()
          .reversed()
          .thenComparing(Map.Entry::getKey, CodePointOrder::compare);

  private final long maxBytes;
  private final Map<String, Map<String, Long>> documentsByTerm = new HashMap<>();

  /** Both the documents and their terms are in order of their last click. Lists are immutable. */
  private final LinkedHashMap<String, List<TermClicks>> termsByDocument = new LinkedHashMap<>();

  private long bytes;

  public ClickIndex(long maxBytes) {
    this.maxBytes = maxBytes;
  }

  /** Counts a click for each distinct term, up to {@value #TERMS_PER_CLICK} of them. */
  public void click(List<String> terms, String id) {
    List<String> clicked =
        terms.stream()
            .filter(term -> term.length() <= LONGEST_TERM)
            .distinct()
            .limit(TERMS_PER_CLICK)
            .toList();
    if (clicked.isEmpty()) {
      return;
    }
    List<TermClicks> kept = new ArrayList<>(termsByDocument.getOrDefault(id, List.of()));
    kept.removeIf(old -> clicked.contains(old.term()));
    while (kept.size() + clicked.size() > TERMS_PER_DOCUMENT) {
      TermClicks rarest = Collections.min(kept, Comparator.comparingLong(TermClicks::count));
      kept.remove(rarest);
      unlist(rarest.term(), id);
    }
    for (String term : clicked) {
      kept.add(new TermClicks(term, documentsOf(term).merge(id, 1L, Long::sum)));
    }
    setTerms(id, kept);
    forgetOldest();
  }

  /** Replaces a document's clicks, and counts it as the one clicked last. */
  public void set(DocumentClicks document) {
    remove(document.id());
    List<TermClicks> kept = new ArrayList<>();
    for (TermClicks clicks : document.terms()) {
      if (kept.size() < TERMS_PER_DOCUMENT
          && clicks.term().length() <= LONGEST_TERM
          && documentsOf(clicks.term()).putIfAbsent(document.id(), clicks.count()) == null) {
        kept.add(clicks);
      }
    }
    if (!kept.isEmpty()) {
      setTerms(document.id(), kept);
      forgetOldest();
    }
  }

  private void forgetOldest() {
    while (bytes > maxBytes) {
      remove(termsByDocument.firstEntry().getKey());
    }
  }

  /** Forgets a document's clicks. */
  public void remove(String id) {
    List<TermClicks> terms = termsByDocument.remove(id);
    if (terms != null) {
      bytes -= bytesOf(id, terms);
      terms.forEach(clicks -> unlist(clicks.term(), id));
    }
  }

  /** Returns the documents with the highest scores for the terms; ties go to the lower id. */
  public List<ClickedDocument> top(List<WeightedTerm> terms, int limit) {
    Map<String, Double> scores = new HashMap<>();
    for (WeightedTerm term : terms) {
      documentsByTerm
          .getOrDefault(term.term(), Map.of())
          .forEach((id, count) -> scores.merge(id, term.weight() * count, Double::sum));
    }
    List<ClickedDocument> top = new ArrayList<>();
    for (Map.Entry<String, Double> best :
        scores.entrySet().stream()
            .collect(Comparators.least(Math.clamp(limit, 0, scores.size()), BEST_FIRST))) {
      String id = best.getKey();
      top.add(
          new ClickedDocument(id, best.getValue(), termsByDocument.getOrDefault(id, List.of())));
    }
    return top;
  }

  /** An upper estimate of the heap in use. */
  public long sizeInBytes() {
    return bytes;
  }

  /** Copies the present state, cheaply, so that it can be saved while clicks go on. */
  public Snapshot snapshot() {
    List<DocumentClicks> documents = new ArrayList<>(termsByDocument.size());
    termsByDocument.forEach((id, terms) -> documents.add(new DocumentClicks(id, terms)));
    return new Snapshot(documents);
  }

  /** Reads what {@link Snapshot#writeTo} wrote. */
  public static ClickIndex readFrom(ByteInput in, long maxBytes) {
    ClickIndex index = new ClickIndex(maxBytes);
    for (int documents = in.readVarInt(); documents > 0; documents--) {
      String id = in.readString();
      List<TermClicks> terms = new ArrayList<>();
      for (int left = in.readVarInt(); left > 0; left--) {
        TermClicks clicks = new TermClicks(in.readString(), in.readVarLong());
        terms.add(clicks);
        index.documentsOf(clicks.term()).put(id, clicks.count());
      }
      index.setTerms(id, terms);
    }
    return index;
  }

  private Map<String, Long> documentsOf(String term) {
    return documentsByTerm.computeIfAbsent(term, _ -> HashMap.newHashMap(1));
  }

  private void setTerms(String id, List<TermClicks> terms) {
    List<TermClicks> old = termsByDocument.putLast(id, List.copyOf(terms));
    bytes += bytesOf(id, terms) - (old == null ? 0 : bytesOf(id, old));
  }

  private void unlist(String term, String id) {
    Map<String, Long> documents = documentsByTerm.get(term);
    if (documents != null && documents.remove(id) != null && documents.isEmpty()) {
      documentsByTerm.remove(term);
    }
  }

  private static long bytesOf(String id, List<TermClicks> terms) {
    long bytes = DOCUMENT_OVERHEAD + 2L * id.length();
    for (TermClicks clicks : terms) {
      bytes += TERM_OVERHEAD + 2L * clicks.term().length();
    }
    return bytes;
  }

  /** The clicks at one point in time. */
  public static final class Snapshot {
    private final List<DocumentClicks> documents;

    private Snapshot(List<DocumentClicks> documents) {
      this.documents = documents;
    }

    /** Least recently clicked first. */
    public List<DocumentClicks> documents() {
      return Collections.unmodifiableList(documents);
    }

    public void writeTo(ByteOutput out) {
      out.writeVarLong(documents.size());
      for (DocumentClicks document : documents) {
        out.writeString(document.id());
        out.writeVarLong(document.terms().size());
        for (TermClicks clicks : document.terms()) {
          out.writeString(clicks.term());
          out.writeVarLong(clicks.count());
        }
      }
    }
  }
}
