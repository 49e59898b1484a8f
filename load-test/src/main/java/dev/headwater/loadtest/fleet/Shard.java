package dev.headwater.loadtest.fleet;

import dev.headwater.swarm.format.FormatException;

/**
 * One of the equal parts into which a load test is split, each run by its own process. Viewers are dealt to the shards
 * in turn, in order of arrival.
 */
public record Shard(int index, int count) {

    public static final Shard WHOLE = new Shard(0, 1);

    public Shard {
        if (count < 1 || index < 0 || index >= count) {
            throw new FormatException("the shard's index must be from 0 to one less than the number of shards, and not "
                    + index + " of " + count);
        }
    }

    boolean runs(int viewerIndex) {
        return viewerIndex % count == index;
    }
}
