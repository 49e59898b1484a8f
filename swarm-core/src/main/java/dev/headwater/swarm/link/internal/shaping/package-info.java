/**
 * Keeps a peer's uploads from building a queue on its uplink, as LEDBAT (RFC 6817) does. Start at {@link UplinkShaper}.
 */
@NullMarked
package dev.headwater.swarm.link.internal.shaping;

import org.jspecify.annotations.NullMarked;
