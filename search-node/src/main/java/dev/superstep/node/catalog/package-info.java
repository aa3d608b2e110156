/**
 * The catalog, and the loops that make the cluster match it.
 *
 * <p>The catalog is one immutable message. Its group's leader ({@code Controller}) works out each
 * next version from an edit ({@code CollectionEdits}, {@code MemberEdits}, {@code LevelEdits}) and
 * the {@code Planner}, all pure functions, and the log carries the result. Every node keeps the
 * latest version it has seen in its {@link dev.superstep.node.catalog.CatalogView}.
 *
 * <p>Nobody is told what to do; each node reads its part from the catalog. {@link
 * dev.superstep.node.catalog.Membership} founds or joins the cluster and greets the other nodes.
 * {@link dev.superstep.node.catalog.LocalReplicas} starts and deletes replicas. {@code GroupDuties}
 * has each group's leader change its voters and report back, which lets the planner take its next
 * step. A crash at any point so needs no recovery of its own. {@link
 * dev.superstep.node.catalog.LevelKeeper} turns new formats on once every server supports them.
 */
@NullMarked
package dev.superstep.node.catalog;

import org.jspecify.annotations.NullMarked;
