/** Downloads from neighbours: interest, request pipelines and timeouts. Start at {@link PeerDownloads}. */
@NullMarked
package dev.headwater.swarm.engine.internal.download;

import org.jspecify.annotations.NullMarked;
