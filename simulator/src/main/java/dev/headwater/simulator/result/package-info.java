/** What a run leaves behind, and the figures that are drawn from it. */
@NullMarked
package dev.headwater.simulator.result;

import org.jspecify.annotations.NullMarked;
