/**
 * A disk under a whole node that forgets what was not synced, fills up and stalls.
 *
 * <p>Ratis opens its own files, so no interface of ours can stand between it and the disk. {@link
 * dev.superstep.node.faults.disk.WatchedFiles} therefore replaces the JVM's default file system. It
 * passes everything on to the real one, and reports what happens under a mounted folder to a {@link
 * dev.superstep.node.faults.disk.SimulatedDisk}.
 */
package dev.superstep.node.faults.disk;
