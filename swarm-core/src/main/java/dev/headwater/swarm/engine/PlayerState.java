package dev.headwater.swarm.engine;

/**
 * What a player says of itself, where it can. It then need not read ahead to show what it will want.
 *
 * @param track its place among the timeline's tracks
 * @param skipsLatePieces whether playback goes on past a piece that is lacking, as in the papers, or stalls
 */
public record PlayerState(int track, long positionMillis, boolean playing, boolean skipsLatePieces) {}
