/** A peer with a gateway for players. All of an agent's state lives on one event loop, so none of it is locked. */
@NullMarked
package dev.headwater.agent;

import org.jspecify.annotations.NullMarked;
