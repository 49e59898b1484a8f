/** What the benchmarks that run the simulator share: running a study, and writing what it found into the docs. */
@NullMarked
package dev.headwater.bench.study;

import org.jspecify.annotations.NullMarked;
