package dev.headwater.server.internal.scheduling;

import dev.headwater.backplane.cluster.Journal;
import dev.headwater.backplane.replication.internal.ReplicatedLog;
import dev.headwater.swarm.format.Bytes;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;

/** A replicated log in memory. Records reach the readers only when the test says so. */
final class FakeLog {
    private final List<Journal.Reader> readers = new ArrayList<>();
    private final Deque<Entry> inFlight = new ArrayDeque<>();
    private boolean isDown;

    private record Entry(int writer, Bytes record) {}

    /** Adds a replica. */
    ReplicatedLog open(Journal.Reader reader) {
        int self = readers.size();
        readers.add(reader);
        return new ReplicatedLog() {
            @Override
            public void append(Supplier<Bytes> record) {
                if (!isDown) {
                    inFlight.add(new Entry(self, record.get()));
                }
            }

            @Override
            public boolean isWorking() {
                return !isDown;
            }
        };
    }

    void setDown(boolean down) {
        isDown = down;
    }

    /** Lets the newest record reach Redis before those that were sent earlier. */
    void overtake() {
        inFlight.addFirst(inFlight.removeLast());
    }

    /** Gives every replica all records, including those that are appended meanwhile. */
    void deliver() {
        for (Entry entry = inFlight.poll(); entry != null; entry = inFlight.poll()) {
            for (int replica = 0; replica < readers.size(); replica++) {
                readers.get(replica).read(entry.record(), replica == entry.writer(), 0);
            }
        }
    }
}
