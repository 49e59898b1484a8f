/** Uploads to neighbours: the upload slots, and the choking algorithms that fill them. Start at {@link UploadSlots}. */
@NullMarked
package dev.headwater.swarm.engine.internal.upload;

import org.jspecify.annotations.NullMarked;
