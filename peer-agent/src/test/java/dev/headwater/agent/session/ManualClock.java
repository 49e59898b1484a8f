package dev.headwater.agent.session;

import dev.headwater.agent.internal.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;

/** A clock that moves only when a test advances it. Use it on the event loop. */
final class ManualClock implements Clock {
    private final TreeMap<Long, List<Runnable>> tasks = new TreeMap<>();
    private long now = 1_000_000;

    @Override
    public long nowMillis() {
        return now;
    }

    @Override
    public Runnable schedule(long delayMillis, Runnable task) {
        List<Runnable> atThatTime = tasks.computeIfAbsent(now + Math.max(0, delayMillis), at -> new ArrayList<>());
        atThatTime.add(task);
        return () -> atThatTime.remove(task);
    }

    void advance(long millis) {
        long end = now + millis;
        while (!tasks.isEmpty() && tasks.firstKey() <= end) {
            now = tasks.firstKey();
            List.copyOf(tasks.pollFirstEntry().getValue()).forEach(Runnable::run);
        }
        now = end;
    }
}
