package dev.superstep.common.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.superstep.common.analysis.AnalyzerId;
import dev.superstep.common.testing.RandomDocuments;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SchemaTest {
  @Test
  void survivesJsonInOrder() {
    Schema schema = new Schema(RandomDocuments.SCHEMA.fields(), UnknownFields.REJECT);
    assertThat(Schema.fromJson(schema.toJson())).isEqualTo(schema);
    assertThat(Schema.fromJson("{}")).isEqualTo(Schema.EMPTY);
  }

  @Test
  void onlyGrows() {
    Field body = Field.of("body", FieldType.TEXT);
    Schema grown = Schema.of(body).with(List.of(Field.of("n", FieldType.LONG), body));
    assertThat(grown.size()).isEqualTo(2);
    assertThat(grown.firstFields(1)).isEqualTo(Schema.of(body));
    assertThatThrownBy(() -> grown.with(List.of(Field.of("n", FieldType.DOUBLE))))
        .hasMessageContaining("\"n\" is already declared as long");
  }

  @Test
  void aFieldKeepsItsAnalyzersVersionAndOneWithNoneHasTheFirst() {
    Schema schema =
        Schema.fromJson(
            """
            {"fields": {"old": "text", "new": {"type": "text", "analyzerVersion": 1}}}\
            """);
    assertThat(schema.require("old").analyzerId()).isEqualTo(new AnalyzerId("standard", 1));
    assertThat(schema.require("new").analyzerVersion()).isEqualTo(1);
    assertThat(Schema.fromJson(schema.toJson())).isEqualTo(schema);

    List<Field> repeated =
        List.of(Field.of("new", FieldType.TEXT), new Field("old", FieldType.TEXT, "", 1));
    assertThat(schema.with(repeated)).isEqualTo(schema);
    assertThat(schema.map(Field::withImplicitVersion).toJson()).doesNotContain("analyzerVersion");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {"fields": {"a": {"type": "string"}}}                        | unknown field type "string"
          {"fields": {"a": {"type": "text", "analyser": "english"}}}   | unknown setting "analyser"
          {"fields": {"a": {"type": "text", "analyzer": "elvish"}}}    | unknown analyzer "elvish"
          {"fields": {"a": {"type": "long", "analyzer": "english"}}}   | only text fields
          {"fields": {"_score": "long"}}                               | invalid field name
          {"fields": {"a": {"type": "text", "analyzerVersion": 99}}}   | needs a newer version
          {"fields": {"a": {"type": "text", "analyzerVersion": 0}}}    | from 1 up
          {"fields": {"a": {"type": "text", "analyzerVersion": 1.5}}}  | from 1 up
          {"fields": {"a": {"type": "long", "analyzerVersion": 1}}}    | only text fields
          {"fields": []}                                               | must be an object
          {"unknownFields": "drop"}                                    | store, reject or index
          {"fields":                                                   | not valid JSON
          """)
  void aMistakeIsNamed(String json, String message) {
    assertThatThrownBy(() -> Schema.fromJson(json)).hasMessageContaining(message);
  }
}
