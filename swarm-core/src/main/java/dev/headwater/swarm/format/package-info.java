/** The values that every format is built from: bytes, percent-encoding and quantities with units. */
@NullMarked
package dev.headwater.swarm.format;

import org.jspecify.annotations.NullMarked;
