/** Threads and futures that the server's packages share. It is not offered to other programs. */
@NullMarked
package dev.headwater.server.internal;

import org.jspecify.annotations.NullMarked;
