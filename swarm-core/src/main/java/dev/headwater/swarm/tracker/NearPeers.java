package dev.headwater.swarm.tracker;

import dev.headwater.swarm.random.SeededRandom;
import java.util.Arrays;
import java.util.BitSet;

/**
 * The members of one swarm that can be dialled and have said where they are, ordered so that those of most use to an
 * asker lie around it: its own site before any other, and within each its own track by distance from its playhead.
 *
 * <p>A playing viewer is filed by the moment at which it would have begun the title, which does not change as it plays.
 * Among those that began at about the same time, chance decides. In strict order, a crowd that is in step would link up
 * into one long chain, along which a piece spreads slowly.
 */
final class NearPeers {
    private static final long COHORT_MILLIS = 30_000;

    private final SeededRandom random;
    private final Ranking bySite = new Ranking();
    private final Ranking byTrack = new Ranking();
    private final BitSet filed = new BitSet();
    private int[] siteGroups = new int[0];
    private int[] tracks = new int[0];
    /** A cohort above, and a lot below. */
    private long[] ranks = new long[0];

    NearPeers(SeededRandom random) {
        this.random = random;
    }

    /** Makes room for the numbers below this, and may give up the rest. A swarm of stock clients needs none. */
    void fit(int count) {
        int capacity = Capacity.toHold(count, ranks.length);
        if (capacity != ranks.length && (ranks.length > 0 || !filed.isEmpty())) {
            siteGroups = Arrays.copyOf(siteGroups, capacity);
            tracks = Arrays.copyOf(tracks, capacity);
            ranks = Arrays.copyOf(ranks, capacity);
        }
    }

    void add(int member, int memberCount, String site, Whereabouts whereabouts, long now) {
        remove(member);
        if (whereabouts.reachable()) {
            long rank = drawRank(whereabouts, now);
            while (!byTrack.add(whereabouts.track(), rank, member)) {
                rank++;
            }
            int group = groupOf(site, whereabouts);
            if (bySite.add(group, rank, member)) {
                filed.set(member);
                fit(memberCount);
                note(member, group, whereabouts.track(), rank);
            } else {
                // Two hashes and two lots have met. It is filed at its next announce.
                byTrack.remove(whereabouts.track(), rank);
            }
        }
    }

    void remove(int member) {
        if (filed.get(member)) {
            filed.clear(member);
            bySite.remove(siteGroups[member], ranks[member]);
            byTrack.remove(tracks[member], ranks[member]);
        }
    }

    void renumber(int from, int to) {
        if (filed.get(from)) {
            filed.set(to);
            filed.clear(from);
            note(to, siteGroups[from], tracks[from], ranks[from]);
            bySite.renumber(siteGroups[to], ranks[to], to);
            byTrack.renumber(tracks[to], ranks[to], to);
        }
    }

    /** The best first. */
    int[] around(int asker, String site, Whereabouts whereabouts, int count, long now) {
        long rank = drawRank(whereabouts, now);
        Found found = new Found(asker, count);
        walkOutwards(bySite, groupOf(site, whereabouts), rank, found);
        walkOutwards(byTrack, whereabouts.track(), rank, found);
        return Arrays.copyOf(found.members, found.size);
    }

    /** At equal distance the peer that is ahead comes first, since it holds what the asker will need. */
    private static void walkOutwards(Ranking ranking, int group, long rank, Found found) {
        if (found.isFull()) {
            return;
        }
        Ranking.Walk[] walks = ranking.walksFrom(group, rank);
        Ranking.Walk ahead = walks[0];
        Ranking.Walk behind = walks[1];
        while (!found.isFull() && !(ahead.hasEnded() && behind.hasEnded())) {
            boolean takesAhead = behind.hasEnded()
                    || (!ahead.hasEnded() && cohortsBetween(ahead.rank(), rank) <= cohortsBetween(rank, behind.rank()));
            Ranking.Walk next = takesAhead ? ahead : behind;
            found.add(next.member());
            next.advance();
        }
    }

    private void note(int member, int siteGroup, int track, long rank) {
        siteGroups[member] = siteGroup;
        tracks[member] = track;
        ranks[member] = rank;
    }

    private long drawRank(Whereabouts whereabouts, long now) {
        long cohort = Math.floorDiv(now - whereabouts.positionMillis(), COHORT_MILLIS);
        return cohort << Integer.SIZE | (random.nextLong() ^ Long.MIN_VALUE) >>> Integer.SIZE;
    }

    private static long cohortsBetween(long lower, long higher) {
        return (higher >> Integer.SIZE) - (lower >> Integer.SIZE);
    }

    /** A hash, so about one pair of sites in four billion are taken for one. */
    private static int groupOf(String site, Whereabouts whereabouts) {
        long hash = SeededRandom.mix(whereabouts.track());
        for (int i = 0; i < site.length(); i++) {
            hash = SeededRandom.mix(hash + site.charAt(i));
        }
        return (int) hash;
    }

    /** A few members, each once, and never the asker. */
    private static final class Found {
        private final int asker;
        private final int[] members;
        private int size;

        Found(int asker, int most) {
            this.asker = asker;
            this.members = new int[Math.max(0, most)];
        }

        boolean isFull() {
            return size == members.length;
        }

        void add(int member) {
            for (int i = 0; i < size; i++) {
                if (members[i] == member) {
                    return;
                }
            }
            if (member != asker) {
                members[size++] = member;
            }
        }
    }
}
