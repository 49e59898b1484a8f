/** The titles' bytes on disk. */
@NullMarked
package dev.headwater.server.store;

import org.jspecify.annotations.NullMarked;
