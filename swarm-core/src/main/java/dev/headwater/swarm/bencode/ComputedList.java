package dev.headwater.swarm.bencode;

import java.util.AbstractList;
import java.util.function.IntFunction;

/** A list that makes each item when it is read, and keeps none. */
final class ComputedList extends AbstractList<Bencode> {
    private final int size;
    private final IntFunction<Bencode> items;

    ComputedList(int size, IntFunction<Bencode> items) {
        this.size = size;
        this.items = items;
    }

    @Override
    public Bencode get(int index) {
        return items.apply(index);
    }

    @Override
    public int size() {
        return size;
    }
}
