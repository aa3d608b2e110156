package dev.superstep.broker.http;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.io.SerializedString;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.v1.ClusterStatus;
import dev.superstep.v1.GetDocumentResponse;
import dev.superstep.v1.SearchResponse;
import dev.superstep.v1.ShardReport;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.List;

/**
 * Writes answers as the HTTP routes give them. The names are those of the protocol messages' JSON
 * form, but 64-bit integers are numbers, documents are objects, and zero values are written out.
 */
public final class AnswerJson {
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
          .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
          .build();

  /** A string field of this name holds JSON text, which is embedded as it is. */
  private static final SerializedString DOCUMENT = new SerializedString("document");

  // The other names that every hit repeats, encoded once.
  private static final SerializedString ID = new SerializedString("id");
  private static final SerializedString SCORE = new SerializedString("score");
  private static final SerializedString VERSION = new SerializedString("version");

  private final JsonGenerator json;
  private final OutputStream out;

  private AnswerJson(JsonGenerator json, OutputStream out) {
    this.json = json;
    this.out = out;
  }

  /** The body of the answer to a search. */
  public static byte[] search(SearchResponse answer) {
    return of(answer);
  }

  /** The body of the answer to a get. */
  public static byte[] document(GetDocumentResponse answer) {
    return of(answer);
  }

  /** The body of the status route. */
  public static byte[] status(ClusterStatus answer) {
    return of(answer);
  }

  /** Any answer, as UTF-8 with no line end. */
  public static byte[] of(Message answer) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      write(answer, bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  static void write(Message answer, OutputStream out) throws IOException {
    try (JsonGenerator json = JSON.createGenerator(out)) {
      AnswerJson writer = new AnswerJson(json, out);
      if (answer instanceof SearchResponse search) {
        writer.writeSearch(search);
      } else {
        writer.writeMessage(answer);
      }
    }
  }

  static void writeError(SuperstepException error, OutputStream out) throws IOException {
    try (JsonGenerator json = JSON.createGenerator(out)) {
      json.writeStartObject();
      json.writeObjectFieldStart("error");
      json.writeStringField("code", error.code().name());
      json.writeStringField("message", error.getMessage());
      json.writeEndObject();
      json.writeEndObject();
    }
  }

  /** Spelled out, because it is the hot path and leaves out what was not asked for. */
  private void writeSearch(SearchResponse answer) throws IOException {
    json.writeStartObject();
    json.writeArrayFieldStart("hits");
    for (dev.superstep.v1.Hit hit : answer.getHitsList()) {
      json.writeStartObject();
      json.writeFieldName(ID);
      json.writeString(hit.getId());
      json.writeFieldName(SCORE);
      json.writeNumber(hit.getScore());
      json.writeFieldName(VERSION);
      json.writeNumber(hit.getVersion());
      json.writeFieldName(DOCUMENT);
      writeEmbedded(hit.getDocumentBytes());
      writeUnlessEmpty("highlights", hit.getHighlightsList());
      if (hit.hasExplanation()) {
        json.writeFieldName("explanation");
        writeMessage(hit.getExplanation());
      }
      json.writeEndObject();
    }
    json.writeEndArray();
    json.writeNumberField("total", answer.getTotal());
    json.writeBooleanField("totalExact", answer.getTotalExact());
    json.writeStringField("cursor", answer.getCursor());
    json.writeBooleanField("partial", answer.getPartial());
    json.writeBooleanField("approximate", answer.getApproximate());
    json.writeArrayFieldStart("shards");
    for (ShardReport shard : answer.getShardsList()) {
      json.writeStartObject();
      json.writeNumberField("shard", shard.getShard());
      json.writeStringField("node", shard.getNode());
      json.writeBooleanField("cached", shard.getCached());
      json.writeEndObject();
    }
    json.writeEndArray();
    if (answer.getMissingShardsCount() > 0) {
      json.writeArrayFieldStart("missingShards");
      for (int shard : answer.getMissingShardsList()) {
        json.writeNumber(shard);
      }
      json.writeEndArray();
    }
    writeUnlessEmpty("facets", answer.getFacetsList());
    json.writeEndObject();
  }

  private void writeUnlessEmpty(String name, List<? extends Message> messages) throws IOException {
    if (!messages.isEmpty()) {
      json.writeArrayFieldStart(name);
      for (Message message : messages) {
        writeMessage(message);
      }
      json.writeEndArray();
    }
  }

  private void writeMessage(Message message) throws IOException {
    json.writeStartObject();
    for (FieldDescriptor field : message.getDescriptorForType().getFields()) {
      if (field.hasPresence() && !message.hasField(field)) {
        continue;
      }
      json.writeFieldName(field.getJsonName());
      if (field.isMapField()) {
        writeMap(field.getMessageType(), (List<?>) message.getField(field));
      } else if (field.isRepeated()) {
        json.writeStartArray();
        for (Object element : (List<?>) message.getField(field)) {
          writeValue(element);
        }
        json.writeEndArray();
      } else if (field.getName().equals(DOCUMENT.getValue())
          && message.getField(field) instanceof String text) {
        writeEmbedded(ByteString.copyFromUtf8(text));
      } else {
        writeValue(message.getField(field));
      }
    }
    json.writeEndObject();
  }

  private void writeMap(Descriptor entryType, List<?> entries) throws IOException {
    json.writeStartObject();
    for (Object element : entries) {
      Message entry = (Message) element;
      json.writeFieldName(entry.getField(entryType.findFieldByName("key")).toString());
      writeValue(entry.getField(entryType.findFieldByName("value")));
    }
    json.writeEndObject();
  }

  private void writeValue(Object value) throws IOException {
    switch (value) {
      case Message message -> writeMessage(message);
      case Boolean flag -> json.writeBoolean(flag);
      case Float number -> json.writeNumber(number);
      case Double number -> json.writeNumber(number);
      case Number number -> json.writeNumber(number.longValue());
      default -> json.writeString(value.toString());
    }
  }

  /** Copies stored bytes past the generator, which would decode and encode them again. */
  private void writeEmbedded(ByteString document) throws IOException {
    if (document.isEmpty()) {
      json.writeRawValue("{}");
      return;
    }
    json.writeRawValue("");
    json.flush();
    document.writeTo(out);
  }
}
