/** TCP, packet by packet, over access links that have a rate, a queue and random loss. */
@NullMarked
package dev.headwater.simulator.network.internal;

import org.jspecify.annotations.NullMarked;
