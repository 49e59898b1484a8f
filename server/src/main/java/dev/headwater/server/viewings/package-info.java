/** Stores viewings in PostgreSQL. They are written in batches in the background, so no viewer's request waits. */
@NullMarked
package dev.headwater.server.viewings;

import org.jspecify.annotations.NullMarked;
