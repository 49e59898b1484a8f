package dev.headwater.browser;

import dev.headwater.swarm.session.internal.port.EngineTimer;

/** A tab's clock and timer. Java code reads no clock here: the page passes the time with every call. */
final class PageTimer implements EngineTimer {
    private final Page page;
    private long now;

    PageTimer(long now, Page page) {
        this.now = now;
        this.page = page;
    }

    /** The page's clock never goes back, but its callbacks may bring their times out of order. */
    void advanceTo(double millis) {
        now = Math.max(now, (long) millis);
    }

    @Override
    public long nowMillis() {
        return now;
    }

    @Override
    public void wakeAt(long millis) {
        page.wakeAt((double) millis);
    }
}
