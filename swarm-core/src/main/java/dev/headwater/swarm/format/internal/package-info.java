/** Helpers for formats that are not offered to other programs. */
@NullMarked
package dev.headwater.swarm.format.internal;

import org.jspecify.annotations.NullMarked;
