/** Many runs at once: several policies, the values of one key, and a few seeds of each. */
@NullMarked
package dev.headwater.simulator.experiment;

import org.jspecify.annotations.NullMarked;
