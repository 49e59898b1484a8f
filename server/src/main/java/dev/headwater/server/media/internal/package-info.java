/** Lists the supported media formats, picks the one that reads a file, and finds the entry of a folder. */
@NullMarked
package dev.headwater.server.media.internal;

import org.jspecify.annotations.NullMarked;
