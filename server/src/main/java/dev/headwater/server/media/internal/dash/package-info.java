/** Reads DASH manifests (ISO/IEC 23009-1). */
@NullMarked
package dev.headwater.server.media.internal.dash;

import org.jspecify.annotations.NullMarked;
