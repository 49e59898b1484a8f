/** Small helpers for sockets, shared by the gateway and the peer network. */
@NullMarked
package dev.headwater.agent.net;

import org.jspecify.annotations.NullMarked;
