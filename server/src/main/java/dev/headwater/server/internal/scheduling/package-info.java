/**
 * Decides which peers and plain HTTP viewers get the origin's bandwidth, by running swarm-core's scheduler on the
 * server's threads and across its replicas. Start from {@code PieceAdmission} and {@code PlainViewerAdmission}.
 */
@NullMarked
package dev.headwater.server.internal.scheduling;

import org.jspecify.annotations.NullMarked;
