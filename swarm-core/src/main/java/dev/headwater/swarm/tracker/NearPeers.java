package dev.headwater.swarm.tracker;

import dev.headwater.swarm.random.SeededRandom;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;

/**
 * Finds the peers of most use to a viewer: those on its track, first from its own network site and then from any, in
 * order of distance from its playhead. It indexes the members that can be dialled and have reported a position.
 *
 * <p>A viewer is indexed by its start time: the moment at which it would have begun the title, which does not change as
 * it plays. Start times are grouped into buckets of 30 s, and the order within a bucket is random. In strict order, a
 * crowd that plays in step would connect into one long chain, along which a piece spreads slowly.
 *
 * <p>Nearby peers are listed apart from the tracker's sample, which must stay uniform for peers to estimate the swarm's
 * size.
 */
final class NearPeers {
    private static final long BUCKET_MILLIS = 30_000;

    /** An asker that can reach few peers must not make the tracker go through the whole swarm. */
    private static final int MAX_STEPS = 200;

    private final SeededRandom random;
    private final SortedMembers bySite = new SortedMembers();
    private final SortedMembers byTrack = new SortedMembers();
    private final BitSet indexed = new BitSet();
    private int[] siteGroups = new int[0];
    private int[] tracks = new int[0];
    /** High 32 bits: the start-time bucket. Low 32 bits: a random tie-breaker. */
    private long[] ranks = new long[0];

    NearPeers(SeededRandom random) {
        this.random = random;
    }

    /** Grows or shrinks the arrays to suit this many members. They stay empty in a swarm of stock clients alone. */
    void resizeFor(int count) {
        int capacity = ArrayCapacity.forSize(count, ranks.length);
        if (capacity != ranks.length && (ranks.length > 0 || !indexed.isEmpty())) {
            siteGroups = Arrays.copyOf(siteGroups, capacity);
            tracks = Arrays.copyOf(tracks, capacity);
            ranks = Arrays.copyOf(ranks, capacity);
        }
    }

    void add(int member, int memberCount, String site, Whereabouts whereabouts, long now) {
        remove(member);
        long rank = drawRank(whereabouts, now);
        while (!byTrack.add(whereabouts.track(), rank, member)) {
            rank++;
        }
        int group = groupOf(site, whereabouts);
        if (bySite.add(group, rank, member)) {
            indexed.set(member);
            resizeFor(memberCount);
            store(member, group, whereabouts.track(), rank);
        } else {
            // Both its group's hash and its rank collide with another member's. Its next announce will index it.
            byTrack.remove(whereabouts.track(), rank);
        }
    }

    void remove(int member) {
        if (indexed.get(member)) {
            indexed.clear(member);
            bySite.remove(siteGroups[member], ranks[member]);
            byTrack.remove(tracks[member], ranks[member]);
        }
    }

    void renumber(int from, int to) {
        if (indexed.get(from)) {
            indexed.set(to);
            indexed.clear(from);
            store(to, siteGroups[from], tracks[from], ranks[from]);
            bySite.renumber(siteGroups[to], ranks[to], to);
            byTrack.renumber(tracks[to], ranks[to], to);
        }
    }

    /** Up to {@code count} members that the asker can use, with the most useful first. */
    int[] around(IntPredicate isUseful, String site, Whereabouts whereabouts, int count, long now) {
        long rank = drawRank(whereabouts, now);
        Selection selection = new Selection(isUseful, count);
        walkOutwards(bySite, groupOf(site, whereabouts), rank, selection);
        walkOutwards(byTrack, whereabouts.track(), rank, selection);
        return Arrays.copyOf(selection.members, selection.size);
    }

    /** At equal distance the peer that is ahead comes first, since it holds what the asker will need. */
    private static void walkOutwards(SortedMembers sorted, int group, long rank, Selection selection) {
        if (selection.isFull()) {
            return;
        }
        SortedMembers.Cursor[] cursors = sorted.cursorsFrom(group, rank);
        SortedMembers.Cursor ahead = cursors[0];
        SortedMembers.Cursor behind = cursors[1];
        for (int step = 0;
                step < MAX_STEPS && !selection.isFull() && !(ahead.hasEnded() && behind.hasEnded());
                step++) {
            boolean takesAhead = behind.hasEnded()
                    || (!ahead.hasEnded() && bucketsBetween(ahead.rank(), rank) <= bucketsBetween(rank, behind.rank()));
            SortedMembers.Cursor next = takesAhead ? ahead : behind;
            selection.add(next.member());
            next.advance();
        }
    }

    private void store(int member, int siteGroup, int track, long rank) {
        siteGroups[member] = siteGroup;
        tracks[member] = track;
        ranks[member] = rank;
    }

    private long drawRank(Whereabouts whereabouts, long now) {
        long bucket = Math.floorDiv(now - whereabouts.positionMillis(), BUCKET_MILLIS);
        return bucket << Integer.SIZE | (random.nextLong() ^ Long.MIN_VALUE) >>> Integer.SIZE;
    }

    private static long bucketsBetween(long lower, long higher) {
        return (higher >> Integer.SIZE) - (lower >> Integer.SIZE);
    }

    /** A 32-bit hash of a site and a track, so about one pair of sites in four billion is treated as one site. */
    private static int groupOf(String site, Whereabouts whereabouts) {
        long hash = SeededRandom.mix(whereabouts.track());
        for (int i = 0; i < site.length(); i++) {
            hash = SeededRandom.mix(hash + site.charAt(i));
        }
        return (int) hash;
    }

    /** The members chosen so far. It ignores duplicates, and those of no use to the asker. */
    private static final class Selection {
        private final IntPredicate isUseful;
        private final int[] members;
        private int size;

        Selection(IntPredicate isUseful, int capacity) {
            this.isUseful = isUseful;
            this.members = new int[Math.max(0, capacity)];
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
            if (isUseful.test(member)) {
                members[size++] = member;
            }
        }
    }
}
