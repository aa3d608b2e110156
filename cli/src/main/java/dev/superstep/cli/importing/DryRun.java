package dev.superstep.cli.importing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.superstep.cli.importing.formats.JsonMembers;
import dev.superstep.cli.terminal.Terminal;
import dev.superstep.common.document.DocumentValidator;
import dev.superstep.common.error.SuperstepException;
import dev.superstep.common.schema.Field;
import dev.superstep.common.schema.Schema;
import java.util.List;

/** Prints what an import into a new collection would store, and needs no cluster. */
public final class DryRun implements Destination {
  private final Terminal terminal;
  private Schema schema;
  private int shown;

  public DryRun(Schema declared, Terminal terminal) {
    this.schema = declared;
    this.terminal = terminal;
  }

  @Override
  public Schema schema() {
    return schema;
  }

  @Override
  public void prepare(List<Field> fields) {
    schema = schema.with(Schemas.missing(schema, fields));
    Schemas.table(schema.fields().subList(shown, schema.size())).forEach(terminal::note);
    shown = schema.size();
  }

  @Override
  public void write(String id, String json, Outcome outcome) {
    try {
      DocumentValidator.checkId(id);
      schema = schema.with(DocumentValidator.validate(schema, json.getBytes(UTF_8)));
    } catch (SuperstepException e) {
      outcome.refused(e.getMessage());
      return;
    }
    terminal.printJson(JsonMembers.withId(json, id));
    outcome.written(false);
  }

  @Override
  public void flush() {
    terminal.flush();
  }
}
