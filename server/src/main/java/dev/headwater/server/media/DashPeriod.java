package dev.headwater.server.media;

/**
 * A period's place in the title, in seconds.
 *
 * @param lengthSeconds infinite where the manifest does not give it
 */
record DashPeriod(XmlElement element, double startSeconds, double lengthSeconds) {
    /** Whether any of a stretch is shown. Its times count from the period's start. */
    boolean shows(double fromSeconds, double toSeconds) {
        return toSeconds > 0 && fromSeconds < lengthSeconds;
    }

    /** The title's time for a moment of the period, or for the nearer of its ends. */
    double titleSeconds(double seconds) {
        return startSeconds + Math.max(0, Math.min(lengthSeconds, seconds));
    }
}
