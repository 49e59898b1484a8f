/** The agent's side of a session's ports: TCP, HTTP, the disk cache and the event loop's timer. */
@NullMarked
package dev.headwater.agent.internal.ports;

import org.jspecify.annotations.NullMarked;
