package dev.headwater.swarm.scheduler;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Decides whether the egress limit has room for one more viewer on plain HTTP. This is Lemma 1 of D'Acunto et al. for
 * viewers that upload nothing: each takes a stream for good, and one too many would make all of them stall. Times are
 * in milliseconds. It is not safe for several threads.
 */
public final class PlainViewers {
    /** A player with a full buffer still asks once for every segment. */
    static final long SILENCE_MILLIS = 20_000;

    private static final int MAX_VIEWERS = 100_000;
    /** The swarm's use of the origin is averaged over about this long. */
    private static final double SWARM_MEMORY_MILLIS = 10_000;
    /** The bounds count in slots. This many make the newcomer's stream, so that little is lost in rounding. */
    private static final int SLOTS_PER_STREAM = 100;

    private final long egressLimit;
    /** The longest silent first. */
    private final Map<String, Viewer> viewers = new LinkedHashMap<>();

    private double viewersRate;
    private double swarmRate;
    private long swarmRateAt;

    /** The limit is in bytes a second, as every rate here is. */
    public PlainViewers(long egressLimit) {
        this.egressLimit = egressLimit;
    }

    public boolean isWatching(long now, String viewer) {
        forgetSilent(now);
        return viewers.containsKey(viewer);
    }

    /** An origin that is all but idle takes a viewer even if it is too slow for one. */
    public boolean hasRoom(long now, double rate) {
        forgetSilent(now);
        double used = viewersRate + swarmRate(now);
        double freeSlots = Math.max(0, egressLimit - used) / Math.max(1, rate) * SLOTS_PER_STREAM;
        FlashCrowdBounds bounds =
                new FlashCrowdBounds((int) Math.min(Integer.MAX_VALUE, freeSlots), 0, SLOTS_PER_STREAM);
        return bounds.admissible(1, 0) > 0 || (viewers.isEmpty() && used < egressLimit / 2.0);
    }

    /** A viewer of several titles counts as one of the heaviest. */
    public void onServing(long now, String viewer, double rate) {
        Viewer before = viewers.remove(viewer);
        double rateBefore = before == null ? 0 : before.rate();
        viewers.put(viewer, new Viewer(Math.max(rate, rateBefore), now));
        viewersRate += Math.max(0, rate - rateBefore);
        forgetSilent(now);
    }

    /** Bytes that peers could not have done without. */
    public void onSentToSwarm(long now, long bytes) {
        swarmRate = swarmRate(now) + bytes * 1000.0 / SWARM_MEMORY_MILLIS;
        swarmRateAt = now;
    }

    /** What the viewers take of the limit between them. */
    public double bytesPerSecond(long now) {
        forgetSilent(now);
        return viewersRate;
    }

    public int count(long now) {
        forgetSilent(now);
        return viewers.size();
    }

    private double swarmRate(long now) {
        return swarmRate == 0 ? 0 : swarmRate * Math.exp((swarmRateAt - now) / SWARM_MEMORY_MILLIS);
    }

    private void forgetSilent(long now) {
        for (Iterator<Viewer> oldest = viewers.values().iterator(); oldest.hasNext(); ) {
            Viewer viewer = oldest.next();
            if (now - viewer.heardAt() <= SILENCE_MILLIS && viewers.size() <= MAX_VIEWERS) {
                return;
            }
            oldest.remove();
            viewersRate = viewers.isEmpty() ? 0 : viewersRate - viewer.rate();
        }
    }

    private record Viewer(double rate, long heardAt) {}
}
