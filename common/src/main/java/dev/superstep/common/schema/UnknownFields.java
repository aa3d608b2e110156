package dev.superstep.common.schema;

import dev.superstep.common.error.SuperstepException;
import java.util.Locale;

/** What happens to a field of a document that the schema does not declare. */
public enum UnknownFields {
  /** It is kept and returned, but cannot be searched. */
  STORE,
  /** The document is refused. */
  REJECT,
  /** The broker infers its type and adds it to the schema. */
  INDEX;

  /** Returns the policy with this label, in any letter case. */
  public static UnknownFields parse(String label) {
    for (UnknownFields policy : values()) {
      if (policy.name().equalsIgnoreCase(label)) {
        return policy;
      }
    }
    throw SuperstepException.invalid(
        "unknownFields must be store, reject or index, not " + SuperstepException.quote(label));
  }

  /** The name that users write. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
