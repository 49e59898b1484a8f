/** The commands that run the simulator, and show its scenarios. */
@NullMarked
package dev.headwater.cli.simulate;

import org.jspecify.annotations.NullMarked;
