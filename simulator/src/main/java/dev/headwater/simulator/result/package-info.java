/** What is recorded in a run, and the figures that are computed from it. */
@NullMarked
package dev.headwater.simulator.result;

import org.jspecify.annotations.NullMarked;
