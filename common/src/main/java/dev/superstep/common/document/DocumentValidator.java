package dev.superstep.common.document;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import dev.superstep.common.analysis.Surrogates;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.schema.Field;
import dev.superstep.common.schema.Schema;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds what {@link DocumentAnalyzer} would refuse, without the cost of analysis. */
public final class DocumentValidator {
  private DocumentValidator() {}

  /**
   * Checks a document against a schema.
   *
   * @return the fields that the schema must gain first; none unless it indexes unknown fields
   * @throws SuperstepException INVALID_ARGUMENT, naming the field, if the document does not fit
   */
  public static List<Field> validate(Schema schema, byte[] source) {
    Checking checking = new Checking(schema);
    DocumentWalker.walk(source, checking);
    if (checking.inference == null) {
      return List.of();
    }
    List<Field> added =
        checking.inference.fields().stream()
            .filter(field -> schema.field(field.name()) == null)
            .toList();
    DocumentWalker.walk(source, new Checking(schema.with(added)));
    return added;
  }

  /** Refuses an id that is empty, too long or not printable. */
  public static void checkId(String id) {
    if (id.isEmpty()) {
      throw SuperstepException.invalid("the document id is empty");
    }
    if (id.length() > DocumentLimits.MAX_ID_BYTES
        || id.getBytes(UTF_8).length > DocumentLimits.MAX_ID_BYTES) {
      throw SuperstepException.invalid(
          "the document id is longer than the limit of " + DocumentLimits.MAX_ID_BYTES + " bytes");
    }
    if (!Surrogates.mend(id).equals(id)) {
      throw SuperstepException.invalid(
          "the document id " + SuperstepException.quote(id) + " is not valid Unicode");
    }
  }

  private static final class Checking extends TypedVisitor {
    private @Nullable SchemaInference inference;

    Checking(Schema schema) {
      super(schema);
    }

    @Override
    void string(int index, JsonParser parser) {}

    @Override
    void number(int index, long sortable) {}

    @Override
    void undeclared(String name, JsonParser parser) throws IOException {
      if (SchemaInference.canInfer(name)) {
        if (inference == null) {
          inference = SchemaInference.ofOneDocument();
        }
        inference.observe(name, parser);
      }
    }
  }
}
