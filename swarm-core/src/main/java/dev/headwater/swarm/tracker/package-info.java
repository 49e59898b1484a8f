/**
 * The tracker's messages (BEP 3, 7, 23 and 48), and its choice of peers for each announce. Start at {@link Announce}
 * and {@link AnnounceReply} for the messages, and at {@link Roster} for one swarm's state.
 */
@NullMarked
package dev.headwater.swarm.tracker;

import org.jspecify.annotations.NullMarked;
