/** Socket helpers for the gateway, the HTTP client and the peer network, and link emulation for load tests. */
@NullMarked
package dev.headwater.agent.net;

import org.jspecify.annotations.NullMarked;
