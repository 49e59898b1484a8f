/** Runs an embedded PostgreSQL, for an origin on a single machine. */
@NullMarked
package dev.headwater.server.postgres;

import org.jspecify.annotations.NullMarked;
