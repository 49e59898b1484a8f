/** Writes media to sockets, within the egress limit, and counts the bytes that leave. */
@NullMarked
package dev.headwater.server.internal.egress;

import org.jspecify.annotations.NullMarked;
