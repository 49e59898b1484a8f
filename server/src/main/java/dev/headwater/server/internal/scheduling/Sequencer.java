package dev.headwater.server.internal.scheduling;

/** Decides when this server's own events reach its scheduler, so that all replicas apply them in the same order. */
interface Sequencer {
    /**
     * Runs {@code apply} exactly once, either before this call returns or shortly afterwards on another thread.
     *
     * @param needsOrder whether the outcome depends on what other replicas are doing; if not, it is applied at once
     */
    void submit(SchedulerEvent event, boolean needsOrder, Runnable apply);
}
