/** Reads HLS playlists (RFC 8216). */
@NullMarked
package dev.headwater.server.media.internal.hls;

import org.jspecify.annotations.NullMarked;
