package dev.superstep.cli.backup;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MappingIterator;
import dev.superstep.client.SuperstepClient;
import dev.superstep.v1.DocumentClicks;
import dev.superstep.v1.SetClicksRequest;
import dev.superstep.v1.TermClicks;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/** The clicks of a backup. Their order is kept, since it decides which are forgotten first. */
final class ClickFile implements Closeable {
  private static final int REQUEST_BYTES = 256 << 10;

  private final JsonGenerator json;
  private long documents;

  /** Begins a new file. */
  ClickFile(Path file) throws IOException {
    json =
        Manifest.JSON
            .createGenerator(
                new GZIPOutputStream(Files.newOutputStream(file, StandardOpenOption.CREATE_NEW)))
            .setRootValueSeparator(null);
  }

  void add(DocumentClicks document) {
    try {
      json.writeStartObject();
      json.writeStringField("id", document.getId());
      json.writeObjectFieldStart("clicks");
      for (TermClicks clicks : document.getTermsList()) {
        json.writeNumberField(clicks.getTerm(), clicks.getCount());
      }
      json.writeEndObject();
      json.writeEndObject();
      json.writeRaw('\n');
      documents++;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  long documents() {
    return documents;
  }

  @Override
  public void close() throws IOException {
    json.close();
  }

  /** Gives a file's clicks to the documents of a collection. */
  static void restore(Path file, SuperstepClient client, String collection) throws IOException {
    try (InputStream in = Files.newInputStream(file);
        MappingIterator<JsonNode> lines =
            Manifest.JSON.readerFor(JsonNode.class).readValues(new GZIPInputStream(in))) {
      while (lines.hasNextValue()) {
        SetClicksRequest.Builder request = SetClicksRequest.newBuilder().setCollection(collection);
        for (int bytes = 0; bytes < REQUEST_BYTES && lines.hasNextValue(); ) {
          DocumentClicks document = parse(lines.nextValue());
          request.addDocuments(document);
          bytes += document.getSerializedSize();
        }
        client.setClicks(request.build());
      }
    }
  }

  private static DocumentClicks parse(JsonNode line) {
    DocumentClicks.Builder document = DocumentClicks.newBuilder().setId(line.path("id").asText());
    for (Map.Entry<String, JsonNode> clicks : line.path("clicks").properties()) {
      document.addTermsBuilder().setTerm(clicks.getKey()).setCount(clicks.getValue().asLong());
    }
    return document.build();
  }
}
