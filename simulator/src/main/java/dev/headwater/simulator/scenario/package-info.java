/** What is simulated: scenario files, their keys, and the built-in ones. */
@NullMarked
package dev.headwater.simulator.scenario;

import org.jspecify.annotations.NullMarked;
