/**
 * Downloads from the origin, both as a fallback for urgent pieces and as a prefetch. Start at {@link OriginDownloads}.
 */
@NullMarked
package dev.headwater.swarm.engine.internal.origin;

import org.jspecify.annotations.NullMarked;
