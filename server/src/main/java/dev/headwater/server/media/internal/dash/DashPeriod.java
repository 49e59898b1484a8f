package dev.headwater.server.media.internal.dash;

/**
 * A DASH period, and its position in the title.
 *
 * @param lengthSeconds infinite if the manifest does not give it
 */
record DashPeriod(MpdElement element, double startSeconds, double lengthSeconds) {
    /** Returns whether a time range, counted from the period's start, overlaps the period. */
    boolean overlaps(double fromSeconds, double toSeconds) {
        return toSeconds > 0 && fromSeconds < lengthSeconds;
    }

    /** Converts a time in the period to a time in the title. A time outside the period is clamped to it. */
    double titleSeconds(double seconds) {
        return startSeconds + Math.max(0, Math.min(lengthSeconds, seconds));
    }
}
