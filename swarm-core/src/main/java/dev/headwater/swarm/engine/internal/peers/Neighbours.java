package dev.headwater.swarm.engine.internal.peers;

import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The peers that this one is connected to, and the rules for accepting one more connection. */
public final class Neighbours {
    /** A new connection has this long to become useful to either side before a newcomer may take its place. */
    private static final long GRACE_MILLIS = 10_000;

    private final PeerId self;
    private final int capacity;
    private final List<Neighbour> all = new ArrayList<>();
    private final LinkTable byLink;
    private final BanList banned = new BanList();
    private final List<PerNeighbour<?>> tables = new ArrayList<>();
    private final BitSet usedSlots = new BitSet();

    public Neighbours(PeerId self, int capacity) {
        this.self = self;
        this.capacity = capacity;
        this.byLink = new LinkTable(capacity);
    }

    /** Gives a part its own state for every neighbour. Parts call this as they are built, before any connection. */
    public <T> PerNeighbour<T> attach(Supplier<T> initialState) {
        // The extra slot is for a newcomer that arrives while all connections are taken.
        PerNeighbour<T> table = new PerNeighbour<>(capacity + 1, initialState);
        tables.add(table);
        return table;
    }

    /**
     * Makes the handle for a connection that has just opened, with fresh state in every part. The caller must then
     * either {@link #add} it or {@link #remove} it.
     */
    public Neighbour newcomer(long now, int link, PeerId id, PeerAddress remote, boolean dialled) {
        int slot = usedSlots.nextClearBit(0);
        usedSlots.set(slot);
        for (PerNeighbour<?> table : tables) {
            table.reset(slot);
        }
        return new Neighbour(link, id, dialled ? remote : remote.withPort(0), dialled, now, slot);
    }

    /**
     * Decides which connection must close because of a newcomer: none (null), an older one, or the newcomer's own.
     *
     * @param isUseful whether either side of a connection is interested in the other's pieces
     */
    public @Nullable Neighbour displacedBy(Neighbour newcomer, Predicate<Neighbour> isUseful) {
        if (newcomer.id().equals(self) || banned.refuses(newcomer.id(), newcomer.address(), newcomer.dialled())) {
            return newcomer;
        }
        for (Neighbour existing : all) {
            if (existing.id().equals(newcomer.id())) {
                return replaces(newcomer, existing) ? existing : newcomer;
            }
        }
        if (all.size() < capacity) {
            return null;
        }
        return all.stream()
                .filter(neighbour ->
                        !isUseful.test(neighbour) && newcomer.connectedAt() - neighbour.connectedAt() >= GRACE_MILLIS)
                .findFirst()
                .orElse(newcomer);
    }

    /** When two peers dial each other at once, both keep the connection that the peer with the lower id dialled. */
    private boolean replaces(Neighbour newcomer, Neighbour duplicate) {
        boolean weAreLower = self.bytes().compareTo(newcomer.id().bytes()) < 0;
        return newcomer.dialled() != duplicate.dialled() && newcomer.dialled() == weAreLower;
    }

    public void add(Neighbour neighbour) {
        all.add(neighbour);
        byLink.put(neighbour);
    }

    /** Removes a neighbour, or a newcomer that was refused. */
    public void remove(Neighbour neighbour) {
        usedSlots.clear(neighbour.slot());
        if (all.remove(neighbour)) {
            byLink.remove(neighbour.link());
        }
    }

    public void onHello(Neighbour from, PeerMessage.Hello hello) {
        from.onListenPort(hello.listenPort());
    }

    public void ban(Neighbour offender) {
        banned.add(offender.id(), offender.address());
    }

    public boolean isBanned(PeerAddress address) {
        return banned.forbidsDialling(address);
    }

    /** The neighbour on a link, or null if the link is not open. */
    public @Nullable Neighbour on(int link) {
        return byLink.get(link);
    }

    /** The neighbours in the order in which they connected. The caller must not change the list. */
    public List<Neighbour> all() {
        return all;
    }

    public boolean isConnectedTo(PeerAddress address) {
        return all.stream().anyMatch(neighbour -> neighbour.isAt(address));
    }

    /** The neighbours' addresses, as the tracker would list them. */
    public Set<PeerAddress> addresses() {
        return new HashSet<>(all.stream()
                .map(neighbour ->
                        neighbour.id().namesAKey() ? PeerAddress.ofAgent(neighbour.id()) : neighbour.address())
                .filter(address -> address.port() != 0)
                .toList());
    }

    public int count() {
        return all.size();
    }

    public int capacity() {
        return capacity;
    }
}
