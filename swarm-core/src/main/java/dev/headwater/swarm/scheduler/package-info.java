/**
 * Decides who gets the origin's egress, with no I/O, clock or thread of its own.
 *
 * <p>Start at {@link OriginScheduler}, which answers peers' piece requests. {@link SchedulerProfile} gives it the parts
 * that a policy calls for. Beside it, {@link PlainViewers} admits viewers that have no agent, {@link Turns} and
 * {@link Pacer} hold the sending to the limit, and {@link EgressShares} tells peers how much of the limit is theirs.
 */
@NullMarked
package dev.headwater.swarm.scheduler;

import org.jspecify.annotations.NullMarked;
