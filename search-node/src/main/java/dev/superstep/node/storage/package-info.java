/**
 * Files that are written once, checksummed, and read through memory maps.
 *
 * <p>Write a file with {@link dev.superstep.node.storage.FileOutput} and open it with {@link
 * dev.superstep.node.storage.MappedFile}. Every such file is little-endian and framed alike:
 *
 * <pre>
 * int magic | int format version | content | long offset of the root | int CRC-32C of all before
 * </pre>
 *
 * The root is where a reader starts: a table of contents can so be written after what it names. All
 * steps that must survive a power cut go through {@link dev.superstep.node.storage.Disk}.
 */
@NullMarked
package dev.superstep.node.storage;

import org.jspecify.annotations.NullMarked;
