package dev.headwater.swarm.engine;

import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.origin.Standing;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.random.SeededRandom;
import dev.headwater.swarm.random.Zipf;
import java.util.function.Function;

/** Builds the parts that a {@link Policy} names. */
final class PolicyParts {
    private final EngineConfig config;
    private final Availability availability;
    private final Viewing viewing;
    private final PrioritySet priority;
    private final Claims claims;
    private final StartUpRule startUp;
    private final SeededRandom random;
    private final RarestFirst rarestFirst;
    private final PiecePicker picker;

    PolicyParts(
            EngineConfig config,
            Availability availability,
            Viewing viewing,
            SelfReport report,
            StartUpRule startUp,
            Claims claims,
            SeededRandom random) {
        this.startUp = startUp;
        this.claims = claims;
        this.config = config;
        this.availability = availability;
        this.viewing = viewing;
        this.priority = new PrioritySet(config.tuning());
        this.random = random;
        this.rarestFirst = new RarestFirst(availability, random);
        this.picker = picker(report);
    }

    PiecePicker picker() {
        return picker;
    }

    Unchoker unchoker(Neighbours neighbours, Outbox outbox, long now) {
        return switch (config.policy().unchoking()) {
            case BY_ROUND, SHARERS_FIRST -> byRound(neighbours, now);
            case BY_NEED ->
                config.uses(Setting.NEEDY_FIRST)
                        ? new NeedyFirstUnchoker(neighbours, viewing.wants(), outbox, random)
                        : byRound(neighbours, now);
            case BY_PIECE -> new PieceUnchoker(config.tuning(), neighbours, random);
        };
    }

    PrioritySet prioritySet() {
        return priority;
    }

    Rescue rescue(OriginDownloads origin, Scarcity scarcity, Outbox outbox) {
        return config.policy() == Policy.ADAPTIVE
                ? new SparingRescue(config, viewing, origin, claims, scarcity, startUp, outbox)
                : new DeadlineRescue(viewing, origin, config, outbox);
    }

    Prefetcher prefetcher(
            Neighbours neighbours,
            ChainAvailability chain,
            ModeSwitch mode,
            OriginDownloads origin,
            Rescue rescue,
            Outbox outbox) {
        Reason reason = config.policy().originIsSeeder() ? Reason.SEED : Reason.MISSING;
        Function<PrefetchRule, Prefetcher> following = rule -> Prefetcher.following(rule, reason, viewing, origin);
        Prefetcher missing = following.apply(
                new MissingPieceRequests(availability, chain, mode, bitos(RarestFirst.Ties.CHANCE), claims));
        return switch (config.policy().prefetch()) {
            case NONE -> following.apply(PrefetchRule.NONE);
            case IN_ORDER -> following.apply(PrefetchRule.inOrder(availability));
            case MISSING, MISSING_WHILE_SMALL -> missing;
            case AS_FROM_A_SEEDER -> following.apply(PrefetchRule.asFromASeeder(picker, claims));
            case BY_LEDGER ->
                config.uses(Setting.LEDGER)
                        ? new LedgerRequests(
                                new MissingPieces(config, viewing, neighbours, availability, chain, startUp, outbox),
                                viewing,
                                origin,
                                rescue,
                                outbox)
                        : missing;
        };
    }

    private Unchoker byRound(Neighbours neighbours, long now) {
        return new RoundUnchoker(
                config.tuning(), neighbours, new FlashCrowdGuard(config, neighbours, viewing.wants(), now), random);
    }

    private PiecePicker picker(SelfReport report) {
        return switch (config.policy().picking()) {
            case NO_PEERS -> (wants, offer) -> Wants.NONE;
            case RAREST_FIRST -> rarestFirst;
            case IN_ORDER -> Wants::soonestOf;
            case BITOS ->
                bitos(
                        config.tuning().isOn(Setting.PRIORITY_RANDOM_TIES)
                                ? RarestFirst.Ties.CHANCE
                                : RarestFirst.Ties.EARLIEST);
            case ZIPF -> zipf();
            case URGENT_THEN_ZIPF -> inOrderWhileLow(report, zipf());
            case WINDOW -> new WindowPicker(rarestFirst, viewing, config.tuning());
            case SOON_AND_RARE ->
                config.uses(Setting.SOON_AND_RARE)
                        ? new SoonAndRarePicker(availability, viewing, startUp, random)
                        : bitos(RarestFirst.Ties.EARLIEST);
        };
    }

    private PiecePicker bitos(RarestFirst.Ties ties) {
        return new BitosPicker(rarestFirst, ties, priority, random);
    }

    /**
     * The paper counts from the first piece lacking, and several neighbours may send one piece together. Here a piece
     * has one sender, so the count starts after those under way, or they would flatten the draw.
     */
    private PiecePicker zipf() {
        Zipf zipf = new Zipf(config.tuning().number(Setting.ZIPF_EXPONENT));
        return (wants, offer) -> {
            int first = wants.first();
            while (claims.contains(first)) {
                first = wants.after(first);
            }
            int firstRank = wants.rankOf(first);
            return zipf.draw(offer, piece -> wants.rankOf(piece) - firstRank, random);
        };
    }

    private static PiecePicker inOrderWhileLow(SelfReport report, PiecePicker otherwise) {
        return (wants, offer) ->
                report.standing() == Standing.LOW_BUFFER ? wants.soonestOf(offer) : otherwise.pick(wants, offer);
    }
}
