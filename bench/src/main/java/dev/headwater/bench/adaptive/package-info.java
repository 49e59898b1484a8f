/** Measures the adaptive policy against its targets, and what each of its parts contributes. */
@NullMarked
package dev.headwater.bench.adaptive;

import org.jspecify.annotations.NullMarked;
