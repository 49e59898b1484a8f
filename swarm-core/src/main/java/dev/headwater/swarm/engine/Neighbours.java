package dev.headwater.swarm.engine;

import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The links that are open, and the rules for taking one more. */
final class Neighbours {
    /** A link that has been of no use to either side for this long may give way to a newcomer. */
    private static final long GRACE_MILLIS = 10_000;

    private final PeerId self;
    private final int capacity;
    private final List<Neighbour> all = new ArrayList<>();
    private final LinkTable byLink;
    private final BanList banned = new BanList();

    Neighbours(EngineConfig config) {
        this.self = config.self();
        this.capacity = config.policy().usesPeers() ? config.tuning().count(Setting.MAX_NEIGHBOURS) : 0;
        this.byLink = new LinkTable(capacity);
    }

    /** Which link has to close for the newcomer's to be judged: none, an older one, or the newcomer's own. */
    @Nullable
    Neighbour displacedBy(Neighbour newcomer, long now) {
        if (newcomer.id.equals(self) || banned.refuses(newcomer.id, newcomer.address, newcomer.dialled)) {
            return newcomer;
        }
        for (Neighbour twin : all()) {
            if (twin.id.equals(newcomer.id)) {
                return replaces(newcomer, twin) ? twin : newcomer;
            }
        }
        if (all.size() < capacity) {
            return null;
        }
        return all().stream()
                .filter(neighbour -> isIdle(neighbour, now))
                .findFirst()
                .orElse(newcomer);
    }

    /** When two peers dial each other at once, both keep the link that the lower id dialled. */
    private boolean replaces(Neighbour newcomer, Neighbour twin) {
        boolean weAreLower = self.bytes().compareTo(newcomer.id.bytes()) < 0;
        return newcomer.dialled != twin.dialled && newcomer.dialled == weAreLower;
    }

    private static boolean isIdle(Neighbour neighbour, long now) {
        return !neighbour.interested && !neighbour.interestsUs && now - neighbour.connectedAt >= GRACE_MILLIS;
    }

    void add(Neighbour neighbour) {
        all.add(neighbour);
        byLink.put(neighbour);
    }

    void remove(Neighbour neighbour) {
        if (all.remove(neighbour)) {
            byLink.remove(neighbour.link);
        }
    }

    void onHello(Neighbour from, PeerMessage.Hello hello) {
        from.answersQueries = hello.answersQueries();
        if (!from.dialled) {
            from.address = new PeerAddress(from.address.ip(), hello.listenPort());
        }
    }

    void ban(Neighbour offender) {
        banned.add(offender.id, offender.address);
    }

    boolean isBanned(PeerAddress address) {
        return banned.forbidsDialling(address);
    }

    @Nullable
    Neighbour on(int link) {
        return byLink.get(link);
    }

    /** The oldest link first. */
    List<Neighbour> all() {
        return all;
    }

    boolean listensAt(PeerAddress address) {
        return all.stream().anyMatch(neighbour -> neighbour.address.equals(address));
    }

    /** The addresses of the neighbours, as the tracker would list them. */
    Set<PeerAddress> addresses() {
        return all().stream()
                .map(neighbour -> neighbour.address)
                .filter(address -> address.port() != 0)
                .collect(Collectors.toSet());
    }

    int count() {
        return all.size();
    }

    int capacity() {
        return capacity;
    }
}
