/** Reads MP4 and QuickTime files (ISO/IEC 14496-12). */
@NullMarked
package dev.headwater.server.media.internal.mp4;

import org.jspecify.annotations.NullMarked;
