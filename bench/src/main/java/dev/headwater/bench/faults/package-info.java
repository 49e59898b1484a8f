/** Simulated audiences under random faults. */
@NullMarked
package dev.headwater.bench.faults;

import org.jspecify.annotations.NullMarked;
