/**
 * Works out from what the players read which pieces are wanted and how soon, and when playback may begin. Start at
 * {@link PlaybackDemand}.
 */
@NullMarked
package dev.headwater.swarm.engine.internal.playback;

import org.jspecify.annotations.NullMarked;
