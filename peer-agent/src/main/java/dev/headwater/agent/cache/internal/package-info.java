/** File I/O that the agent's cache shares with the load test's piece store. It is not offered to other programs. */
@NullMarked
package dev.headwater.agent.cache.internal;

import org.jspecify.annotations.NullMarked;
