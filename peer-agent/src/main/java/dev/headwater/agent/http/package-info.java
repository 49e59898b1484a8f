/** An HTTP/1.1 client on the agent's own event loop. */
@NullMarked
package dev.headwater.agent.http;

import org.jspecify.annotations.NullMarked;
