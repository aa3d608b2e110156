package dev.superstep.common.document;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.google.common.base.Utf8;
import dev.superstep.common.analysis.Surrogates;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.schema.Field;
import dev.superstep.common.schema.FieldType;
import dev.superstep.common.schema.Schema;
import dev.superstep.common.schema.SortableValues;
import dev.superstep.common.schema.Span;
import dev.superstep.common.schema.UnknownFields;
import java.io.IOException;

/** Checks each value against the schema and hands it on as the type its field declares. */
abstract class TypedVisitor implements DocumentWalker.Visitor {
  /** The most bytes that one UTF-16 unit takes in UTF-8. */
  private static final int MAX_BYTES_PER_CHAR = 3;

  final Schema schema;

  TypedVisitor(Schema schema) {
    this.schema = schema;
  }

  /** A value of the text or keyword field at {@code index}, to be taken from the parser. */
  abstract void string(int index, JsonParser parser) throws IOException;

  abstract void number(int index, long sortable);

  /** A value that the schema does not declare but is meant to learn. */
  void undeclared(String name, JsonParser parser) throws IOException {}

  @Override
  public final void object(String name) {
    Field field = schema.field(name);
    if (field != null && !schema.hasMembers(name)) {
      throw SortableValues.mismatch(field, "an object");
    }
  }

  @Override
  public final void value(String name, JsonParser parser) throws IOException {
    int index = schema.indexOf(name);
    if (index < 0) {
      if (schema.unknownFields() == UnknownFields.INDEX) {
        undeclared(name, parser);
      } else if (schema.unknownFields() == UnknownFields.REJECT
          && !name.equals(DocumentWalker.ID)) {
        schema.require(name);
      }
      return;
    }
    Field field = schema.fields().get(index);
    if (field.type().isNumeric()) {
      number(index, sortable(field, parser));
    } else {
      if (field.type() == FieldType.KEYWORD) {
        checkKeyword(field, parser);
      }
      string(index, parser);
    }
  }

  private static void checkKeyword(Field field, JsonParser parser) throws IOException {
    int limit = DocumentLimits.MAX_KEYWORD_BYTES;
    if (parser.getTextLength() > limit / MAX_BYTES_PER_CHAR
        && Utf8.encodedLength(Surrogates.mend(parser.getText())) > limit) {
      throw SuperstepException.invalid(
          "a value of the keyword field %s is longer than the limit of %d bytes"
              .formatted(SuperstepException.quote(field.name()), limit));
    }
  }

  private static long sortable(Field field, JsonParser parser) throws IOException {
    FieldType type = field.type();
    JsonToken token = parser.currentToken();
    if (token == JsonToken.VALUE_NUMBER_INT
        && (type == FieldType.LONG || type == FieldType.DATE)
        && parser.getNumberType() != JsonParser.NumberType.BIG_INTEGER) {
      return parser.getLongValue();
    }
    if (token.isNumeric() && type == FieldType.DOUBLE && Double.isFinite(parser.getDoubleValue())) {
      return SortableValues.ofDouble(parser.getDoubleValue());
    }
    Span span = SortableValues.parse(type, parser.getText());
    if (span == null || span.first() > span.last()) {
      throw SortableValues.mismatch(field, SuperstepException.quote(parser.getText()));
    }
    return span.first();
  }
}
