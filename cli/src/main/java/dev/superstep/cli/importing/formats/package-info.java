/**
 * Readers that turn lines into documents: JSON in its usual layouts, and pages of text, Markdown
 * and HTML. Each is a {@link dev.superstep.cli.importing.formats.DocumentReader}.
 */
@NullMarked
package dev.superstep.cli.importing.formats;

import org.jspecify.annotations.NullMarked;
