/**
 * Thread pools and futures that the server's packages share. Neither this package nor those below it are offered to
 * other programs.
 */
@NullMarked
package dev.headwater.server.internal;

import org.jspecify.annotations.NullMarked;
