package dev.superstep.broker.query;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.superstep.common.schema.Field;
import dev.superstep.common.schema.Schema;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Cuts a document down to the members that a request names. Numbers are copied digit by digit. */
final class FieldSelection {
  private static final JsonFactory JSON = new JsonFactory();

  private final Set<String> names;

  /** The objects on the way to a name: {@code a} and {@code a.b} for {@code a.b.c}. */
  private final Set<String> parents = new HashSet<>();

  FieldSelection(List<String> names) {
    SearchLimits.check("the number of returnFields", names.size(), Schema.MAX_FIELDS);
    this.names = new HashSet<>(names);
    for (String name : names) {
      SearchLimits.check(
          "the length of a name in returnFields", name.length(), Field.MAX_NAME_LENGTH);
      for (int dot = name.indexOf('.'); dot >= 0; dot = name.indexOf('.', dot + 1)) {
        parents.add(name.substring(0, dot));
      }
    }
  }

  String apply(byte[] source) {
    StringWriter selected = new StringWriter();
    try (JsonParser in = JSON.createParser(source);
        JsonGenerator out = JSON.createGenerator(selected)) {
      in.nextToken();
      selectMembers(in, out, "");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return selected.toString();
  }

  private void selectMembers(JsonParser in, JsonGenerator out, String prefix) throws IOException {
    out.writeStartObject();
    for (String member = in.nextFieldName(); member != null; member = in.nextFieldName()) {
      String name = prefix + member;
      JsonToken value = in.nextToken();
      if (isSelected(name)) {
        out.writeFieldName(member);
        copy(in, out);
      } else if (value.isStructStart() && parents.contains(name)) {
        out.writeFieldName(member);
        selectWithin(in, out, name + ".");
      } else {
        in.skipChildren();
      }
    }
    out.writeEndObject();
  }

  private void selectWithin(JsonParser in, JsonGenerator out, String prefix) throws IOException {
    if (in.currentToken() == JsonToken.START_OBJECT) {
      selectMembers(in, out, prefix);
    } else if (in.currentToken() == JsonToken.START_ARRAY) {
      out.writeStartArray();
      while (in.nextToken() != JsonToken.END_ARRAY) {
        selectWithin(in, out, prefix);
      }
      out.writeEndArray();
    }
  }

  /** A member whose own name has dots lies within the objects that they spell. */
  private boolean isSelected(String name) {
    for (int end = name.length(); end > 0; end = name.lastIndexOf('.', end - 1)) {
      if (names.contains(name.substring(0, end))) {
        return true;
      }
    }
    return false;
  }

  private static void copy(JsonParser in, JsonGenerator out) throws IOException {
    int depth = 0;
    do {
      JsonToken token = in.currentToken();
      if (token.isNumeric()) {
        out.writeNumber(in.getText());
      } else {
        out.copyCurrentEvent(in);
      }
      depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
    } while (depth > 0 && in.nextToken() != null);
  }
}
