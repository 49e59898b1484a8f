/** Pieces and briefings on disk, within a bound, across restarts. */
@NullMarked
package dev.headwater.agent.cache;

import org.jspecify.annotations.NullMarked;
