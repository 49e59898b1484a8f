/** Viewers' tokens and peers' tickets, and the keys that sign them. */
@NullMarked
package dev.headwater.backplane.tokens;

import org.jspecify.annotations.NullMarked;
