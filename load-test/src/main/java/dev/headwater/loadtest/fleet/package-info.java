/** Runs the viewers of a scenario against a real origin, many to a process. */
@NullMarked
package dev.headwater.loadtest.fleet;

import org.jspecify.annotations.NullMarked;
