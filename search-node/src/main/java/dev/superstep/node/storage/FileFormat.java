package dev.superstep.node.storage;

/**
 * A kind of file.
 *
 * @param name what messages call it
 * @param magic its first four bytes
 * @param version the layout that this release writes
 */
public record FileFormat(String name, int magic, int version) {
  static final int HEADER_BYTES = 2 * Integer.BYTES;
  static final int FOOTER_BYTES = Long.BYTES + Integer.BYTES;
}
