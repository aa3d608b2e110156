package dev.superstep.common.wire;

import dev.superstep.common.analysis.Analyzers;
import dev.superstep.common.schema.Field;
import dev.superstep.common.schema.FieldType;
import dev.superstep.v1.FieldDefinition;

/** Converts between fields and their definitions in the public API. */
public final class FieldCodec {
  private FieldCodec() {}

  public static FieldDefinition encode(Field field) {
    FieldDefinition.Builder definition =
        FieldDefinition.newBuilder().setType(field.type().label()).setAnalyzer(field.analyzer());
    if (field.analyzerVersion() != Field.NO_VERSION) {
      definition.setAnalyzerVersion(field.analyzerVersion());
    }
    return definition.build();
  }

  public static Field decode(String name, FieldDefinition definition) {
    return new Field(
        name,
        FieldType.parse(definition.getType()),
        definition.getAnalyzer(),
        definition.hasAnalyzerVersion()
            ? Analyzers.checkVersion(definition.getAnalyzerVersion())
            : Field.NO_VERSION);
  }
}
