/** The origin: a catalog of titles, a way to publish them, and their delivery. */
@NullMarked
package dev.headwater.server;

import org.jspecify.annotations.NullMarked;
