package dev.superstep.common.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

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
          {"fields": []}                                               | must be an object
          {"unknownFields": "drop"}                                    | store, reject or index
          {"fields":                                                   | not valid JSON
          """)
  void aMistakeIsNamed(String json, String message) {
    assertThatThrownBy(() -> Schema.fromJson(json)).hasMessageContaining(message);
  }
}
