package dev.headwater.server.internal.scheduling;

/** The sequencer of a server that runs alone. The order in which events arrive is the only order there is. */
final class LocalSequencer implements Sequencer {
    @Override
    public void submit(SchedulerEvent event, boolean needsOrder, Runnable apply) {
        apply.run();
    }
}
