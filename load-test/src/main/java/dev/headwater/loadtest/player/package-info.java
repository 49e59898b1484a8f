/**
 * A virtual player, which plays a title in real time over HTTP, verifies every byte, and measures start-up time and
 * stalls. Start from {@link VirtualPlayer}.
 */
@NullMarked
package dev.headwater.loadtest.player;

import org.jspecify.annotations.NullMarked;
