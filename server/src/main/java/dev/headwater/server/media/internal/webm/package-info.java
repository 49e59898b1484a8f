/** Reads the index of WebM files (RFC 9559). */
@NullMarked
package dev.headwater.server.media.internal.webm;

import org.jspecify.annotations.NullMarked;
