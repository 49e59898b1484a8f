/** The agent's HTTP requests to the origin and the tracker. */
@NullMarked
package dev.headwater.agent.origin;

import org.jspecify.annotations.NullMarked;
