/** Keeps the indexes of the titles that are being watched in memory. */
@NullMarked
package dev.headwater.server.internal.titles;

import org.jspecify.annotations.NullMarked;
