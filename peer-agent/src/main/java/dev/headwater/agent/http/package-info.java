/** The agent's HTTP/1.1 client, which runs on the agent's own event loop. Start from {@link Connections}. */
@NullMarked
package dev.headwater.agent.http;

import org.jspecify.annotations.NullMarked;
