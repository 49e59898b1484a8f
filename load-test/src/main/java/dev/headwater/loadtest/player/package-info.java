/** A viewer's player: plays a title in real time over HTTP, checks every byte, and keeps score. */
@NullMarked
package dev.headwater.loadtest.player;

import org.jspecify.annotations.NullMarked;
