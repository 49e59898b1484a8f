package dev.headwater.swarm.scheduler;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Admission control for viewers on plain HTTP: decides whether the egress limit has room for one more. This is Lemma 1
 * of D'Acunto et al. for viewers that upload nothing. Each takes a whole stream for as long as it watches, and one too
 * many would make all of them stall. Times are in milliseconds. It is not thread-safe.
 */
public final class PlainViewers {
    /**
     * A viewer that is silent for this long has left, since even a player with a full buffer asks for every segment.
     */
    static final long TIMEOUT_MILLIS = 20_000;

    private static final int MAX_VIEWERS = 100_000;
    /** The swarm's use of the origin is averaged over about this long. */
    private static final double SWARM_AVERAGING_MILLIS = 10_000;
    /**
     * {@link FlashCrowdBounds} counts whole slots. A stream is divided into this many, so that little is lost in
     * rounding.
     */
    private static final int SLOTS_PER_STREAM = 100;

    private final long egressLimit;
    /** In order of activity, with the least recently heard viewer first. */
    private final Map<String, Viewer> viewers = new LinkedHashMap<>();

    private double viewersRate;
    private double swarmRate;
    private long swarmRateAt;

    /** The limit is in bytes a second, as every rate here is. */
    public PlainViewers(long egressLimit) {
        this.egressLimit = egressLimit;
    }

    public boolean isWatching(long now, String viewer) {
        expire(now);
        return viewers.containsKey(viewer);
    }

    /**
     * Whether another viewer fits. An origin that is nearly idle admits one even if its limit is below the viewer's
     * rate.
     */
    public boolean hasRoom(long now, double rate) {
        expire(now);
        double used = viewersRate + swarmRate(now);
        double freeSlots = Math.max(0, egressLimit - used) / Math.max(1, rate) * SLOTS_PER_STREAM;
        FlashCrowdBounds bounds =
                new FlashCrowdBounds((int) Math.min(Integer.MAX_VALUE, freeSlots), 0, SLOTS_PER_STREAM);
        return bounds.admissible(1, 0) > 0 || (viewers.isEmpty() && used < egressLimit / 2.0);
    }

    /** Records a request. A viewer of several titles counts once, at the highest of their rates. */
    public void onServing(long now, String viewer, double rate) {
        Viewer before = viewers.remove(viewer);
        double rateBefore = before == null ? 0 : before.rate();
        viewers.put(viewer, new Viewer(Math.max(rate, rateBefore), now));
        viewersRate += Math.max(0, rate - rateBefore);
        expire(now);
    }

    /** Records bytes that the swarm could not have done without. Their rate is not available to plain viewers. */
    public void onSentToSwarm(long now, long bytes) {
        swarmRate = swarmRate(now) + bytes * 1000.0 / SWARM_AVERAGING_MILLIS;
        swarmRateAt = now;
    }

    /** How much of the limit the admitted viewers take in all. */
    public double bytesPerSecond(long now) {
        expire(now);
        return viewersRate;
    }

    public int count(long now) {
        expire(now);
        return viewers.size();
    }

    private double swarmRate(long now) {
        return swarmRate == 0 ? 0 : swarmRate * Math.exp((swarmRateAt - now) / SWARM_AVERAGING_MILLIS);
    }

    private void expire(long now) {
        for (Iterator<Viewer> oldest = viewers.values().iterator(); oldest.hasNext(); ) {
            Viewer viewer = oldest.next();
            if (now - viewer.heardAt() <= TIMEOUT_MILLIS && viewers.size() <= MAX_VIEWERS) {
                return;
            }
            oldest.remove();
            viewersRate = viewers.isEmpty() ? 0 : viewersRate - viewer.rate();
        }
    }

    private record Viewer(double rate, long heardAt) {}
}
