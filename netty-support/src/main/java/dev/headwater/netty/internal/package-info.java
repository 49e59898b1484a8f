/**
 * The Netty code that the server, the tracker and the agent share: HTTP pipelining, half-closed sockets, and reporting
 * the failures of background tasks. It is not offered to other programs.
 */
@NullMarked
package dev.headwater.netty.internal;

import org.jspecify.annotations.NullMarked;
