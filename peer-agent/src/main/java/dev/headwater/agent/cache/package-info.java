/**
 * The agent's disk cache of pieces and title metadata, which is limited in size and survives restarts.
 *
 * <p>{@link PieceCache} is what the rest of the agent uses. It keeps the latest pieces in memory, and the others in
 * pack files ({@code PackStore}). {@link DiskCache} evicts the least recently used files, and {@code DiskThread} does
 * the I/O.
 */
@NullMarked
package dev.headwater.agent.cache;

import org.jspecify.annotations.NullMarked;
