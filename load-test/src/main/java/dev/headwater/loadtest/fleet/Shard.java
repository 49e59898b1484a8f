package dev.headwater.loadtest.fleet;

import dev.headwater.swarm.format.FormatException;

/** One of so many equal parts of a fleet. It runs every viewer whose place in the order of arrival leaves its index. */
public record Shard(int index, int count) {

    public static final Shard WHOLE = new Shard(0, 1);

    public Shard {
        if (count < 1 || index < 0 || index >= count) {
            throw new FormatException("the shard's index must be from 0 to one less than the number of shards, and not "
                    + index + " of " + count);
        }
    }

    boolean runs(int place) {
        return place % count == index;
    }
}
