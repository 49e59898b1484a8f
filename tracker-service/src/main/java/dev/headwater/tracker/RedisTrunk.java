package dev.headwater.tracker;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headwater.backplane.cluster.Cluster;
import dev.headwater.backplane.cluster.Journal;
import dev.headwater.backplane.cluster.Replicas;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.Hashes;
import java.time.Duration;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Every tracker learns from a journal where each tab is connected. An offer or an answer then goes to that tracker
 * alone, and is stored nowhere.
 */
final class RedisTrunk implements Trunk {
    private static final String RELAY = "relay";
    private static final Bytes NO_KEY = Bytes.utf8("");
    private static final int DIGEST_BYTES = 16;

    private final Replicas trackers;
    private final long silenceMillis;
    private final LongSupplier clockMillis;

    /** The members of other trackers, the longest silent first. */
    private final Map<Member, Home> homes = new LinkedHashMap<>();

    private final Journal journal;
    private volatile @Nullable Local local;

    private record Home(String tracker, Bytes keyDigest, long heardAt) {
        boolean opensTo(String key) {
            return !key.isEmpty() && keyDigest.equals(digestOf(key));
        }
    }

    RedisTrunk(Cluster cluster, Duration longestSilence, LongSupplier clockMillis) {
        this.trackers = cluster.replicas("tracker");
        this.silenceMillis = longestSilence.toMillis();
        this.clockMillis = clockMillis;
        this.journal = cluster.journal("tabs", longestSilence, this::read);
    }

    @Override
    public void attach(Local switchboard) {
        local = switchboard;
        trackers.listen(RELAY, (tracker, relay) -> {
            // The answer may be ready before the journal has said where the caller is.
            synchronized (this) {
                homes.putIfAbsent(
                        Member.from(relay.dictionary("from")), new Home(tracker, NO_KEY, clockMillis.getAsLong()));
            }
            switchboard.deliver(Member.from(relay), relay.text("text"));
        });
    }

    /**
     * Only by what the journal says, and while that is up to date: the news that a peer has left may have been lost.
     */
    @Override
    public synchronized boolean isTaken(Member member, String key) {
        Home home = homes.get(member);
        return home != null
                && !home.keyDigest().equals(NO_KEY)
                && journal.isWorking()
                && trackers.isLive(home.tracker())
                && !home.opensTo(key);
    }

    @Override
    public void onEntered(Member member, String key) {
        synchronized (this) {
            homes.remove(member);
        }
        journal.append(member.fields()
                .put("at", trackers.self())
                .put("key", digestOf(key))
                .build()
                .encode());
    }

    @Override
    public void onLeft(Member member) {
        journal.append(member.fields().put("at", trackers.self()).build().encode());
    }

    @Override
    public void pass(Member from, Member to, String message, Runnable ifUndelivered) {
        Home home;
        synchronized (this) {
            home = homes.get(to);
        }
        if (home == null) {
            ifUndelivered.run();
            return;
        }
        Dictionary relay = to.fields()
                .put("from", from.fields().build())
                .put("text", message)
                .build();
        trackers.send(home.tracker(), RELAY, relay).thenAccept(isDelivered -> {
            if (!isDelivered) {
                ifUndelivered.run();
            }
        });
    }

    @Override
    public synchronized void expire() {
        long cutoff = clockMillis.getAsLong() - silenceMillis;
        Iterator<Home> oldest = homes.values().iterator();
        while (oldest.hasNext() && oldest.next().heardAt() < cutoff) {
            oldest.remove();
        }
    }

    private void read(Bytes record, boolean isOwn, long ageMillis) {
        if (isOwn) {
            return;
        }
        Dictionary fields = Dictionary.decode(record);
        Member member = Member.from(fields);
        String tracker = fields.text("at");
        if (!fields.has("key")) {
            synchronized (this) {
                homes.computeIfPresent(member, (same, home) -> home.tracker().equals(tracker) ? null : home);
            }
            return;
        }
        Home home = new Home(tracker, fields.bytes("key"), clockMillis.getAsLong() - ageMillis);
        Local switchboard = local;
        if (switchboard != null) {
            switchboard.onMoved(member, home::opensTo);
        }
        synchronized (this) {
            homes.remove(member);
            homes.put(member, home);
        }
    }

    /** The key itself stays between a tab and its tracker. */
    private static Bytes digestOf(String key) {
        return Bytes.adopt(Hashes.digest("SHA-256").digest(key.getBytes(UTF_8))).slice(0, DIGEST_BYTES);
    }
}
