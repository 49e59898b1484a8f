package dev.headwater.swarm.engine;

import dev.headwater.swarm.random.SeededRandom;

/** Builds the parts that a {@link Policy} names. */
final class PolicyParts {
    private final EngineConfig config;
    private final Availability availability;
    private final SeededRandom random;
    private final RarestFirst rarestFirst;

    PolicyParts(EngineConfig config, Availability availability, SeededRandom random) {
        this.config = config;
        this.availability = availability;
        this.random = random;
        this.rarestFirst = new RarestFirst(availability, random);
    }

    PiecePicker picker() {
        return switch (config.policy().picking()) {
            case NO_PEERS -> (wants, onOffer) -> Wants.NONE;
            case RAREST_FIRST -> rarestFirst;
            case BITOS -> bitos(RarestFirst.Ties.EARLIEST);
        };
    }

    PrefetchRule prefetch(ChainAvailability chain, ModeSwitch mode) {
        return switch (config.policy().prefetch()) {
            case NONE -> PrefetchRule.NONE;
            case IN_ORDER -> PrefetchRule.inOrder(availability);
            case MISSING, MISSING_WHILE_SMALL ->
                new MissingPieceRequests(availability, chain, mode, bitos(RarestFirst.Ties.CHANCE));
        };
    }

    private PiecePicker bitos(RarestFirst.Ties ties) {
        return new BitosPicker(rarestFirst, ties, config.tuning(), random);
    }
}
