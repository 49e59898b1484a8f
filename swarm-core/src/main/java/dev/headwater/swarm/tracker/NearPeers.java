package dev.headwater.swarm.tracker;

import dev.headwater.swarm.random.SeededRandom;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The peers of one swarm that can be dialled and have said where they are, ordered so that those of most use to an
 * asker lie around it: its own site before any other, and within each its own track by distance from its playhead.
 *
 * <p>A playing viewer is filed by the moment at which it would have begun the title, which does not change as it plays.
 * Among those that began at about the same time, chance decides. In strict order, a crowd that is in step would link up
 * into one long chain, along which a piece spreads slowly.
 */
final class NearPeers {
    private static final long COHORT_MILLIS = 30_000;
    private static final String ANY_SITE = "";

    private final SeededRandom random;
    private final NavigableSet<Entry> entries = new TreeSet<>(NearPeers::compare);
    private final Map<PeerAddress, Entry> byAddress = new HashMap<>();

    NearPeers(SeededRandom random) {
        this.random = random;
    }

    void add(PeerAddress address, String site, Whereabouts whereabouts, long now) {
        remove(address);
        if (whereabouts.reachable()) {
            Entry entry = entry(address, site, whereabouts, now);
            byAddress.put(address, entry);
            entries.add(entry);
            entries.add(entry.atAnySite());
        }
    }

    void remove(PeerAddress address) {
        Entry entry = byAddress.remove(address);
        if (entry != null) {
            entries.remove(entry);
            entries.remove(entry.atAnySite());
        }
    }

    List<PeerAddress> around(PeerAddress asker, String site, Whereabouts whereabouts, int count, long now) {
        Entry probe = entry(asker, site, whereabouts, now);
        Set<PeerAddress> found = new LinkedHashSet<>();
        walkOutwards(probe, count, found);
        walkOutwards(probe.atAnySite(), count, found);
        return List.copyOf(found);
    }

    /** At equal distance the peer that is ahead comes first, since it holds what the asker will need. */
    private void walkOutwards(Entry probe, int count, Set<PeerAddress> found) {
        if (found.size() >= count) {
            return;
        }
        Entry ahead = beside(probe, entries.lower(probe));
        Entry behind = beside(probe, entries.higher(probe));
        while (found.size() < count) {
            boolean takesAhead = behind == null
                    || (ahead != null && probe.cohort() - ahead.cohort() <= behind.cohort() - probe.cohort());
            Entry next = takesAhead ? ahead : behind;
            if (next == null) {
                return;
            }
            if (!next.address().equals(probe.address())) {
                found.add(next.address());
            }
            if (takesAhead) {
                ahead = beside(probe, entries.lower(next));
            } else {
                behind = beside(probe, entries.higher(next));
            }
        }
    }

    /** Written out, since an announce makes a few hundred of these. */
    private static int compare(Entry one, Entry other) {
        int order = one.site().compareTo(other.site());
        order = order != 0 ? order : Integer.compare(one.track(), other.track());
        order = order != 0 ? order : Long.compare(one.cohort(), other.cohort());
        return order != 0 ? order : Long.compare(one.lot(), other.lot());
    }

    private static @Nullable Entry beside(Entry probe, @Nullable Entry other) {
        return other != null && other.track() == probe.track() && other.site().equals(probe.site()) ? other : null;
    }

    private Entry entry(PeerAddress address, String site, Whereabouts whereabouts, long now) {
        long cohort = Math.floorDiv(now - whereabouts.positionMillis(), COHORT_MILLIS);
        return new Entry(site, whereabouts.track(), cohort, random.nextLong(), address);
    }

    private record Entry(String site, int track, long cohort, long lot, PeerAddress address) {
        Entry atAnySite() {
            return new Entry(ANY_SITE, track, cohort, lot, address);
        }
    }
}
