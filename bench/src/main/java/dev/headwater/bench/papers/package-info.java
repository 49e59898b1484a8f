/** Repeats the experiments of the four papers, and writes the figures into the docs. */
@NullMarked
package dev.headwater.bench.papers;

import org.jspecify.annotations.NullMarked;
