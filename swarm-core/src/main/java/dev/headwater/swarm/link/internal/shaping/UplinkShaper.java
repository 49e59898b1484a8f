package dev.headwater.swarm.link.internal.shaping;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Paces all of a peer's uploads at one {@link UploadRate}, in small slices that the links take turns to send.
 *
 * <p>It works above TCP and QUIC, since neither lets a program choose a congestion control that yields. The queue is
 * measured by probing neighbours while there are uploads. A long delay to one neighbour may be due to that neighbour,
 * but the uplink is on the way to all of them, so the least of the latest delays is taken for its queue.
 *
 * <p>It does no I/O, and must be called on one thread.
 */
public final class UplinkShaper {
    private static final double MICROS_PER_SECOND = 1e6;
    private static final long PROBE_INTERVAL_MICROS = 125_000;

    /** A measurement counts for this long after its echo has come. */
    private static final long FRESH_MICROS = 2 * PROBE_INTERVAL_MICROS;

    /** A slice takes this long to send, unless that is less than a packet or two. It adds as much to the queue. */
    private static final double SLICE_SECONDS = 0.008;

    /** Timers fire late. So much lost time is made up for, so that the rate does not suffer. */
    private static final long SLACK_MICROS = 10_000;

    /** The rate counts as the limit of the uploads if they have used this share of it. */
    private static final double LIMITED_SHARE = 0.7;

    private final Host host;
    private final UploadRate rate = new UploadRate();

    /** The links that cross the uplink, in the order of their next turns to be probed. */
    private final Deque<ShapedLink> links = new ArrayDeque<>();

    private final Set<ShapedLink> backlogged = new LinkedHashSet<>();
    private long freeAt = Long.MIN_VALUE;
    private long busyMicros;
    private boolean isSending;
    private boolean isProbing;

    /** The peer's clock and timer. */
    public interface Host {
        long nowMicros();

        void after(long micros, Runnable task);
    }

    public UplinkShaper(Host host) {
        this.host = host;
    }

    /** A link that stays on the LAN does not cross the uplink, and is neither paced nor probed. */
    public ShapedLink open(ShapedLink.Output output, boolean crossesUplink) {
        ShapedLink link = new ShapedLink(this, output, crossesUplink);
        if (crossesUplink) {
            links.addFirst(link);
            host.after(0, link::probe);
        }
        return link;
    }

    long nowMicros() {
        return host.nowMicros();
    }

    /** The queue as the calibrated paths show it, or 0 if none of them has been measured lately. */
    int knownQueueMicros() {
        return leastDelayed().filter(link -> link.delay().isCalibrated()).isPresent() ? queueMicros() : 0;
    }

    private int queueMicros() {
        return leastDelayed().map(link -> link.delay().queueMicros()).orElse(0);
    }

    void onBacklog(ShapedLink link) {
        backlogged.add(link);
        if (!isProbing) {
            isProbing = true;
            probe();
        }
        if (!isSending) {
            isSending = true;
            send();
        }
    }

    void onClosed(ShapedLink link) {
        links.remove(link);
        backlogged.remove(link);
    }

    private void send() {
        long now = host.nowMicros();
        while (!backlogged.isEmpty() && freeAt <= now) {
            ShapedLink link = backlogged.iterator().next();
            backlogged.remove(link);
            int bytes = link.sendSlice((int) (SLICE_SECONDS * rate.bytesPerSecond()));
            long micros = (long) Math.ceil(MICROS_PER_SECOND * bytes / rate.bytesPerSecond());
            freeAt = Math.max(freeAt, now - SLACK_MICROS) + micros;
            busyMicros += micros;
            if (link.hasBacklog()) {
                backlogged.add(link);
            }
            link.onSliceSent();
        }
        isSending = !backlogged.isEmpty();
        if (isSending) {
            host.after(freeAt - now, this::send);
        }
    }

    /** Probes the neighbour that showed the least delay, and if that was not small, one more to confirm it. */
    private void probe() {
        ShapedLink best = leastDelayed().orElse(null);
        if (best != null) {
            best.probe();
        }
        if (!links.isEmpty() && (best == null || queueMicros() > UploadRate.TARGET_SECONDS / 2 * MICROS_PER_SECOND)) {
            ShapedLink next = links.remove();
            links.add(next);
            if (next != best) {
                next.probe();
            }
        }
        long probedAt = host.nowMicros();
        host.after(PROBE_INTERVAL_MICROS, () -> adjustRate(host.nowMicros() - probedAt));
    }

    /** The rate stays as it is while the only sign of a queue comes from neighbours whose own downlinks are busy. */
    private void adjustRate(long elapsedMicros) {
        double queueSeconds = queueMicros() / MICROS_PER_SECOND;
        if (measured()
                .anyMatch(link -> queueSeconds < UploadRate.TARGET_SECONDS
                        || !link.delay().mayBeTheirs())) {
            rate.update(
                    queueSeconds,
                    PROBE_INTERVAL_MICROS / MICROS_PER_SECOND,
                    busyMicros > LIMITED_SHARE * elapsedMicros);
        }
        isProbing = busyMicros > 0 || isSending;
        busyMicros = 0;
        if (isProbing) {
            probe();
        }
    }

    private Optional<ShapedLink> leastDelayed() {
        return measured()
                .min(Comparator.comparing((ShapedLink link) -> !link.delay().isCalibrated())
                        .thenComparingInt(link -> link.delay().queueMicros()));
    }

    private Stream<ShapedLink> measured() {
        long since = host.nowMicros() - FRESH_MICROS;
        return links.stream().filter(link -> link.delay().isMeasuredSince(since));
    }
}
