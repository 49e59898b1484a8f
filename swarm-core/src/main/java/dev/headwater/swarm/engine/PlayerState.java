package dev.headwater.swarm.engine;

/**
 * A player's report of its position. A player that can report it need not read ahead to show what it will want.
 *
 * @param track the index of its track in the timeline
 * @param skipsLatePieces whether playback continues past a missing piece, as in the papers, instead of stalling
 */
public record PlayerState(int track, long positionMillis, boolean playing, boolean skipsLatePieces) {}
