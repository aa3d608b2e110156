/**
 * The {@code chaos} command: breaks a throwaway cluster on purpose and checks what clients saw.
 *
 * <p>{@link dev.superstep.cli.chaos.ChaosRun} is the whole story. It starts a cluster on a {@code
 * testbed}, runs the {@code workload} against it, lets the {@code Nemesis} inject one seeded fault
 * after another, gives the {@code history} to the checker, and returns a {@code report}.
 */
@NullMarked
package dev.superstep.cli.chaos;

import org.jspecify.annotations.NullMarked;
