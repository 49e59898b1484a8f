/** A PostgreSQL of the server's own, for one machine. */
@NullMarked
package dev.headwater.server.postgres;

import org.jspecify.annotations.NullMarked;
