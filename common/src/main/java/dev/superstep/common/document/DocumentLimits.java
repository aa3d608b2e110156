package dev.superstep.common.document;

/** What a document may not exceed. Raising a limit is safe; stored documents forbid lowering it. */
public final class DocumentLimits {
  public static final int MAX_BYTES = 2 * 1024 * 1024;

  /** Objects and arrays within each other, the document itself included. */
  public static final int MAX_DEPTH = 32;

  public static final int MAX_ID_BYTES = 512;

  /** No term is longer: the analyzers cut words at 255 characters. */
  public static final int MAX_KEYWORD_BYTES = 8192;

  /** Longer values of a text field are left out of its keyword companion. */
  public static final int MAX_COMPANION_LENGTH = 256;

  private DocumentLimits() {}
}
