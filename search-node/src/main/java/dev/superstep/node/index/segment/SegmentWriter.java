package dev.superstep.node.index.segment;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.superstep.node.index.columns.Column;
import dev.superstep.node.index.columns.GrowingColumn;
import dev.superstep.node.index.columns.PackedColumn;
import dev.superstep.node.index.stored.SourceWriter;
import dev.superstep.node.index.terms.StringTableWriter;
import dev.superstep.node.storage.ByteOutput;
import dev.superstep.node.storage.Disk;
import dev.superstep.node.storage.FileOutput;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.IntToLongFunction;

/** Writes the documents of some parts as one segment. */
public final class SegmentWriter {
  private final List<SegmentInput> inputs;
  private final int size;
  private final FileOutput out;
  private final ByteOutput contents = new ByteOutput();
  private final BooleanSupplier cancelled;

  private SegmentWriter(List<SegmentInput> inputs, FileOutput out, BooleanSupplier cancelled) {
    this.inputs = inputs;
    this.size = inputs.stream().mapToInt(input -> (int) input.kept().count()).sum();
    this.out = out;
    this.cancelled = cancelled;
  }

  /**
   * Writes and syncs a segment, or leaves no file behind.
   *
   * @throws CancellationException soon after {@code cancelled} turns true
   */
  public static void write(
      List<SegmentInput> inputs, Disk disk, Path file, BooleanSupplier cancelled)
      throws IOException {
    try (FileOutput out = new FileOutput(disk, file, Segment.FORMAT)) {
      new SegmentWriter(inputs, out, cancelled).writeSections();
    } catch (IOException | RuntimeException e) {
      Files.deleteIfExists(file);
      if (e instanceof UncheckedIOException unchecked) {
        throw unchecked.getCause();
      }
      throw e;
    }
  }

  /** Throws {@link CancellationException} if the segment is no longer wanted. */
  public static void stopIf(BooleanSupplier cancelled) {
    if (cancelled.getAsBoolean()) {
      throw new CancellationException("the index was closed");
    }
  }

  private void writeSections() throws IOException {
    writeIds();
    // Less the document's number, which leaves nothing to store until documents are dropped.
    writeStamps(
        input -> document -> input.part().sequence(document) - input.newNumbers()[document]);
    writeStamps(input -> input.part()::version);
    writeSources();

    Set<String> inverted = new TreeSet<>();
    Set<String> numeric = new TreeSet<>();
    for (SegmentInput input : inputs) {
      inverted.addAll(input.part().invertedFields().keySet());
      numeric.addAll(input.part().columns().keySet());
    }
    numeric.removeAll(inverted);
    contents.writeVarLong(inverted.size());
    for (String name : inverted) {
      contents.writeString(name);
      new FieldWriter(name, inputs, size).write(out, contents, cancelled);
    }
    contents.writeVarLong(numeric.size());
    for (String name : numeric) {
      contents.writeString(name);
      stopIf(cancelled);
      writeNumbers(name);
    }

    long root = out.position();
    contents.moveTo(out);
    out.finish(root);
  }

  private void writeIds() {
    StringTableWriter ids = new StringTableWriter(out);
    for (SegmentInput input : inputs) {
      stopIf(cancelled);
      input.kept().forEach(document -> ids.add(input.part().id(document).getBytes(UTF_8)));
    }
    ids.finish(contents);
  }

  private void writeStamps(Function<SegmentInput, IntToLongFunction> stampsOf) {
    GrowingColumn column = new GrowingColumn();
    for (SegmentInput input : inputs) {
      IntToLongFunction stamps = stampsOf.apply(input);
      input
          .kept()
          .forEach(
              document -> column.add(input.newNumbers()[document], stamps.applyAsLong(document)));
    }
    PackedColumn.write(column, size, out, contents);
  }

  private void writeSources() {
    try (SourceWriter sources = new SourceWriter(out)) {
      for (SegmentInput input : inputs) {
        stopIf(cancelled);
        if (input.part() instanceof Segment segment) {
          sources.addAll(segment.sourceReader(), input.dropped());
        } else {
          input.kept().forEach(document -> sources.add(input.part().source(document)));
        }
      }
      sources.finish(contents);
    }
  }

  private void writeNumbers(String name) {
    GrowingColumn merged =
        new GrowingColumn(inputs.stream().mapToInt(input -> input.keptValues(name)).sum());
    for (SegmentInput input : inputs) {
      Column column = input.part().columns().get(name);
      if (column != null) {
        input
            .kept()
            .forEach(
                document -> {
                  for (int index = column.start(document);
                      index < column.start(document + 1);
                      index++) {
                    merged.add(input.newNumbers()[document], column.value(index));
                  }
                });
      }
    }
    PackedColumn.write(merged, size, out, contents);
  }
}
