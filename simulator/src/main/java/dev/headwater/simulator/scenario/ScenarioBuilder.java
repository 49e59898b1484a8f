package dev.headwater.simulator.scenario;

import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.scheduler.OriginScheduler;
import dev.headwater.swarm.title.PieceLayout;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalLong;

/** Turns a draft into a scenario, and refuses values that do not go together. */
final class ScenarioBuilder {
    static final int MAX_PIECES = 100_000;
    /**
     * The limit on peers times pieces. Each ten million take minutes to run, and memory too if all peers come at once.
     */
    static final long MAX_DELIVERIES = 100_000_000;

    /** Every packet is simulated, and a terabyte takes hours. */
    private static final long MAX_BYTES_OVER_TCP = 1_000_000_000_000L;

    private static final double MAX_LOSS = 0.2;
    private static final double ROUNDING = 1e-6;

    private final Draft draft;

    ScenarioBuilder(Draft draft) {
        this.draft = draft;
    }

    Scenario build() {
        Scenario.Access link = new Scenario.Access(wholeNumber(Key.UPLOAD), wholeNumber(Key.DOWNLOAD));
        Scenario scenario = new Scenario(
                draft.name(),
                draft.description(),
                (int) wholeNumber(Key.PEERS),
                new Scenario.Seeders((int) wholeNumber(Key.SEEDERS), wholeNumber(Key.SEEDER_UPLOAD)),
                new Scenario.Title((int) wholeNumber(Key.TITLE_LENGTH), wholeNumber(Key.TITLE_BITRATE), (int)
                        wholeNumber(Key.TITLE_PIECE)),
                unlessWord(Key.EGRESS_LIMIT).orElse(OriginScheduler.UNLIMITED),
                network(),
                new Scenario.Arrivals(
                        choice(Key.ARRIVAL_PATTERN, Scenario.Arrivals.Pattern.values()), number(Key.ARRIVAL_RATE)),
                groups(link),
                new Scenario.Habits(
                        choice(Key.LEAVE, Scenario.Habits.Leave.values()),
                        wholeNumber(Key.LINGER),
                        number(Key.UNREACHABLE),
                        number(Key.QUIT),
                        number(Key.SEEKS),
                        new Scenario.Routers(number(Key.CONE), number(Key.SYMMETRIC), number(Key.NO_UDP))),
                new Scenario.Playback(
                        choice(Key.LATE, Scenario.Playback.Late.values()),
                        wholeNumber(Key.BUFFER),
                        unlessWord(Key.START),
                        wholeNumber(Key.RANDOM_PIECE) == 1,
                        wholeNumber(Key.SEGMENT),
                        wholeNumber(Key.REPORTS_BUFFER) == 1),
                new Scenario.Measure(number(Key.SKIP_FIRST), number(Key.SKIP_LAST)),
                tuning());
        checkConsistency(scenario);
        checkNetwork(scenario);
        return scenario;
    }

    private Scenario.Network network() {
        return new Scenario.Network(
                wholeNumber(Key.LATENCY),
                wholeNumber(Key.QUERY_DELAY),
                choice(Key.MODEL, Scenario.Network.Model.values()),
                unlessWord(Key.ORIGIN_LATENCY).orElse(wholeNumber(Key.LATENCY)),
                wholeNumber(Key.QUEUE),
                number(Key.LOSS));
    }

    private void checkNetwork(Scenario scenario) {
        if (scenario.network().model() == Scenario.Network.Model.IDEAL) {
            require(scenario.network().loss() == 0, "ideal links lose nothing; set network.model to cubic or bbr");
            return;
        }
        int pieceBytes = scenario.title().pieceBytes();
        require(
                Integer.bitCount(pieceBytes) == 1
                        && pieceBytes >= PieceLayout.MIN_PIECE_LENGTH
                        && pieceBytes <= PieceLayout.MAX_PIECE_LENGTH,
                "over TCP, title.piece must be a power of two from 16KiB to 4MiB");
        require(scenario.network().loss() <= MAX_LOSS, "network.loss may be 20% at most");
        require(scenario.egressLimit() > 0, "over TCP there must be an origin; raise origin.egress-limit");
        require(
                scenario.title().bytes() <= MAX_BYTES_OVER_TCP / scenario.peers(),
                "over TCP, peers times the title's size may be 1 TB at most; lower peers, or use network.model: ideal");
    }

    private void checkConsistency(Scenario scenario) {
        int pieces = scenario.title().pieces();
        require(
                pieces <= MAX_PIECES,
                "the title has " + pieces + " pieces, and " + MAX_PIECES + " is the limit; raise title.piece");
        require(scenario.title().startMillis(1) > 0, "a piece plays for less than a millisecond; raise title.piece");
        require(
                (long) pieces * (scenario.peers() + scenario.seeders().count()) <= MAX_DELIVERIES,
                "peers times pieces may be " + MAX_DELIVERIES + " at most; lower peers, or raise title.piece");
        require(
                scenario.egressLimit() > 0 || scenario.seeders().count() > 0,
                "nobody can send the title: origin.egress-limit and seeders.count are both 0");
        require(
                scenario.measure().skipFirst() + scenario.measure().skipLast() < 1,
                "measure.skip-first and measure.skip-last leave nobody to measure");
        double behindNat = scenario.habits().routers().share();
        require(behindNat < 1 + ROUNDING, "nat.cone, nat.symmetric and nat.no-udp add up to more than 1");
        require(
                behindNat == 0 || scenario.habits().unreachable() == 0,
                "viewers.unreachable is for peers that punch no holes; set it to 0, or leave out the keys under nat");
    }

    /** Groups that give no share split what the others leave. */
    private List<Scenario.Group> groups(Scenario.Access link) {
        if (draft.groups().isEmpty()) {
            return List.of(new Scenario.Group("all", 1, link));
        }
        double given = draft.groups().stream()
                .mapToDouble(group -> field(group, "share").orElse(0))
                .sum();
        long withoutShare = draft.groups().stream()
                .filter(group -> field(group, "share").isEmpty())
                .count();
        require(
                given < 1 + ROUNDING && (withoutShare > 0 || given > 1 - ROUNDING),
                String.format(
                        Locale.ROOT,
                        "the groups' shares add up to %.3f, not 1; a group with no share takes the rest",
                        given));
        return draft.groups().stream()
                .map(group -> new Scenario.Group(
                        group,
                        field(group, "share").orElse(Math.max(0, 1 - given) / (double) Math.max(1, withoutShare)),
                        new Scenario.Access((long) field(group, "upload").orElse((double) link.upload()), (long)
                                field(group, "download").orElse((double) link.download()))))
                .toList();
    }

    private OptionalDouble field(String group, String field) {
        String text = draft.values().get(Draft.GROUPS + group + "." + field);
        return text == null ? OptionalDouble.empty() : OptionalDouble.of(Draft.readGroupField(field, text));
    }

    private Tuning tuning() {
        Tuning tuning = Tuning.DEFAULTS;
        for (Map.Entry<String, String> value : draft.values().entrySet()) {
            if (value.getKey().startsWith(Draft.SETTINGS)) {
                tuning = tuning.with(value.getKey().substring(Draft.SETTINGS.length()), value.getValue());
            }
        }
        return tuning;
    }

    private double number(Key key) {
        return key.read(draft.values().getOrDefault(key.path(), key.fallback()));
    }

    private long wholeNumber(Key key) {
        return (long) number(key);
    }

    private OptionalLong unlessWord(Key key) {
        return number(key) == ValueParsers.WORD ? OptionalLong.empty() : OptionalLong.of(wholeNumber(key));
    }

    private <T> T choice(Key key, T[] choices) {
        return choices[(int) wholeNumber(key)];
    }

    private void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new FormatException(draft.name() + ": " + otherwise);
        }
    }
}
