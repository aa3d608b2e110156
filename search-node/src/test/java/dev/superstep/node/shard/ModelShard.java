package dev.superstep.node.shard;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.superstep.common.document.MergePatch;
import dev.superstep.common.error.Code;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.search.StoredDocument;
import dev.superstep.common.testing.BruteForceShard;
import dev.superstep.common.testing.RandomDocuments;
import dev.superstep.common.testing.RandomQueries;
import dev.superstep.node.clicks.ClickedDocument;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes random batches, and says what they should do: one mutation at a time, with no index. */
final class ModelShard {
  final BruteForceShard documents = new BruteForceShard();
  final RandomQueries queries;

  private final Random random;
  private final RandomDocuments values;
  private final int ids;
  private final List<Mutation.Click> clicks = new ArrayList<>();
  private final Map<String, List<WriteOutcome>> applied = new HashMap<>();
  private final List<WriteBatch> made = new ArrayList<>();

  ModelShard(Random random, int ids) {
    this.random = random;
    this.ids = ids;
    values = new RandomDocuments(random);
    queries = new RandomQueries(random);
  }

  /** Messages are left out of comparisons. */
  static List<WriteOutcome> withoutMessages(List<WriteOutcome> outcomes) {
    return outcomes.stream()
        .map(outcome -> outcome.isApplied() ? outcome : WriteOutcome.rejected(outcome.code(), ""))
        .toList();
  }

  static Map<String, Double> scoresOf(List<ClickedDocument> found) {
    return found.stream().collect(Collectors.toMap(ClickedDocument::id, ClickedDocument::score));
  }

  String id() {
    return "d" + random.nextInt(ids);
  }

  String word() {
    return values.word();
  }

  /** Mostly small, at times of several chunks, at times a retry of an earlier one. */
  WriteBatch nextBatch(boolean deletesByQuery) {
    if (!made.isEmpty() && random.nextInt(10) == 0) {
      return made.get(random.nextInt(made.size()));
    }
    int size = random.nextInt(8) == 0 ? random.nextInt(150) : random.nextInt(1, 5);
    List<Mutation> mutations =
        Stream.generate(() -> nextMutation(deletesByQuery)).limit(size).toList();
    made.add(new WriteBatch("b" + made.size(), made.size(), RandomDocuments.SCHEMA, mutations));
    return made.getLast();
  }

  List<WriteOutcome> apply(WriteBatch batch) {
    return applied.computeIfAbsent(
        batch.batchId(), _ -> batch.mutations().stream().map(this::apply).toList());
  }

  Map<String, Double> clicksFor(String term) {
    return clicks.stream()
        .filter(click -> click.terms().contains(term))
        .collect(Collectors.toMap(Mutation.Click::id, _ -> 1.0, Double::sum));
  }

  private Mutation nextMutation(boolean deletesByQuery) {
    Long ifVersion = random.nextInt(5) == 0 ? (Long) random.nextLong(3) : null;
    if (deletesByQuery && random.nextInt(150) == 0) {
      return new Mutation.DeleteMatching(
          random.nextInt(4) == 0 ? queries.next() : queries.intersection());
    }
    byte[] invalid = (random.nextBoolean() ? "{\"price\": \"cheap\"}" : "{\"a\":").getBytes(UTF_8);
    byte[] patch = ("{\"tag\": null, \"title\": \"" + values.text(2) + "\"}").getBytes(UTF_8);
    return switch (random.nextInt(20)) {
      case 0 -> new Mutation.Put(id(), invalid, ifVersion);
      case 1 -> new Mutation.Patch(id(), invalid, ifVersion);
      case 2, 3, 4 -> new Mutation.Patch(id(), patch, ifVersion);
      case 5, 6 -> new Mutation.Delete(id(), ifVersion);
      case 7, 8 -> new Mutation.Click(List.of(word(), word()), id());
      default -> new Mutation.Put(id(), values.next(), ifVersion);
    };
  }

  private WriteOutcome apply(Mutation mutation) {
    try {
      return switch (mutation) {
        case Mutation.Put put -> {
          boolean found = expect(put.id(), put.ifVersion()) != null;
          yield WriteOutcome.written(documents.put(put.id(), put.source()).version(), found);
        }
        case Mutation.Patch patch -> {
          byte[] source = existing(expect(patch.id(), patch.ifVersion())).source();
          byte[] patched = MergePatch.apply(source, patch.patch());
          yield WriteOutcome.written(documents.put(patch.id(), patched).version(), true);
        }
        case Mutation.Delete delete -> {
          expect(delete.id(), delete.ifVersion());
          yield WriteOutcome.applied(documents.delete(delete.id()));
        }
        case Mutation.DeleteMatching delete ->
            WriteOutcome.deletedMatching(documents.deleteMatching(delete.query()));
        case Mutation.SetClicks _ -> throw new AssertionError("the model makes none");
        case Mutation.Click click -> {
          existing(documents.get(click.id()));
          clicks.add(click);
          yield WriteOutcome.applied(true);
        }
      };
    } catch (SuperstepException e) {
      return WriteOutcome.rejected(e.code(), "");
    } finally {
      clicks.removeIf(click -> documents.analyzed(click.id()) == null);
    }
  }

  private StoredDocument expect(String id, Long ifVersion) {
    StoredDocument current = documents.get(id);
    if (ifVersion != null && ifVersion != (current == null ? 0 : current.version())) {
      throw new SuperstepException(Code.ABORTED, "");
    }
    return current;
  }

  private static StoredDocument existing(StoredDocument document) {
    if (document == null) {
      throw new SuperstepException(Code.NOT_FOUND, "");
    }
    return document;
  }
}
