/** What an agent or a browser tab supplies to a session: transport, origin, tracker, storage, hashing and time. */
@NullMarked
package dev.headwater.swarm.session.internal.port;

import org.jspecify.annotations.NullMarked;
