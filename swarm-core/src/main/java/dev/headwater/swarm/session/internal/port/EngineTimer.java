package dev.headwater.swarm.session.internal.port;

/** The clock of one engine, and its single timer. */
public interface EngineTimer {
    /** Milliseconds on a clock that never goes back. Its zero may be anywhere. */
    long nowMillis();

    /** Arranges a call of {@code onWakeUp} at that time, in place of any call that was arranged before. */
    void wakeAt(long millis);
}
