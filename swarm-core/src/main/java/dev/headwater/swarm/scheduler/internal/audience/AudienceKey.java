package dev.headwater.swarm.scheduler.internal.audience;

/**
 * Identifies an audience: the peers of one title that can reach each other. Keys are compared by identity, so a title's
 * agents and its browser tabs have different keys with the same rates.
 */
public final class AudienceKey {
    private final TitleRates title;

    public AudienceKey(TitleRates title) {
        this.title = title;
    }

    public TitleRates title() {
        return title;
    }
}
