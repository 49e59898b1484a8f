/** The titles' bytes, on a disk or in a bucket. */
@NullMarked
package dev.headwater.server.store;

import org.jspecify.annotations.NullMarked;
