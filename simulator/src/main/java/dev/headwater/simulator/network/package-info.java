/** A virtual clock, and links that share their capacity as TCP would. */
@NullMarked
package dev.headwater.simulator.network;

import org.jspecify.annotations.NullMarked;
