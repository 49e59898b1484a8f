package dev.headwater.simulator.scenario;

import dev.headwater.swarm.format.Quantity;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/**
 * The keys that a scenario can set, apart from its groups and the engine's settings. Every value is read as a number.
 */
public enum Key {
    PEERS("peers", "100", ValueParsers.whole(1, 100_000)),
    SEEDERS("seeders.count", "0", ValueParsers.whole(0, 1_000)),
    SEEDER_UPLOAD("seeders.upload", "4mbit", ValueParsers.amount(Quantity.RATE, "8kbit", "1000gbit")),
    TITLE_LENGTH("title.length", "10m", ValueParsers.amount(Quantity.TIME, "1s", "24h")),
    TITLE_BITRATE("title.bitrate", "2mbit", ValueParsers.amount(Quantity.RATE, "8kbit", "1gbit")),
    TITLE_PIECE("title.piece", "64KiB", ValueParsers.amount(Quantity.SIZE, "1kB", "64MiB")),
    EGRESS_LIMIT("origin.egress-limit", "none", ValueParsers.wordOr("none", ValueParsers.rateOrZero())),
    LATENCY("network.latency", "10ms", ValueParsers.amount(Quantity.TIME, "1ms", "400ms")),
    QUERY_DELAY("network.query-delay", "0", ValueParsers.amount(Quantity.TIME, "0", "1m")),
    ARRIVAL_PATTERN("arrivals.pattern", "together", ValueParsers.oneOf(List.of(Scenario.Arrivals.Pattern.values()))),
    ARRIVAL_RATE("arrivals.rate", "1/s", ValueParsers::frequency),
    UPLOAD("link.upload", "4mbit", ValueParsers.rateOrZero()),
    DOWNLOAD("link.download", "20mbit", ValueParsers.amount(Quantity.RATE, "8kbit", "1000gbit")),
    LEAVE("viewers.leave", "watched", ValueParsers.oneOf(List.of(Scenario.Habits.Leave.values()))),
    LINGER("viewers.linger", "0", ValueParsers.amount(Quantity.TIME, "0", "24h")),
    UNREACHABLE("viewers.unreachable", "0", ValueParsers.share()),
    QUIT("viewers.quit", "0", ValueParsers.share()),
    SEEKS("viewers.seeks", "0", ValueParsers.number(0, 100)),
    LATE("player.late", "stall", ValueParsers.oneOf(List.of(Scenario.Playback.Late.values()))),
    BUFFER("player.buffer", "30s", ValueParsers.amount(Quantity.TIME, "0", "1h")),
    START("player.start", "policy", ValueParsers.wordOr("policy", ValueParsers.amount(Quantity.TIME, "0", "24h"))),
    RANDOM_PIECE("player.random-piece", "false", ValueParsers.oneOf(List.of(false, true))),
    SKIP_FIRST("measure.skip-first", "0", ValueParsers.share()),
    SKIP_LAST("measure.skip-last", "0", ValueParsers.share()),
    MODEL("network.model", "ideal", ValueParsers.oneOf(List.of(Scenario.Network.Model.values()))),
    QUEUE("network.queue", "100ms", ValueParsers.amount(Quantity.TIME, "1ms", "5s")),
    LOSS("network.loss", "0", ValueParsers.share()),
    ORIGIN_LATENCY(
            "origin.latency",
            "network",
            ValueParsers.wordOr("network", ValueParsers.amount(Quantity.TIME, "1ms", "400ms"))),
    SEGMENT("player.segment", "4s", ValueParsers.amount(Quantity.TIME, "100ms", "1m")),
    REPORTS_BUFFER("player.reports-buffer", "false", ValueParsers.oneOf(List.of(false, true))),
    CONE("nat.cone", "0", ValueParsers.share()),
    SYMMETRIC("nat.symmetric", "0", ValueParsers.share()),
    NO_UDP("nat.no-udp", "0", ValueParsers.share());

    private final String path;
    private final String fallback;

    @SuppressWarnings("ImmutableEnumChecker") // Each is a pure function.
    private final ToDoubleFunction<String> reader;

    Key(String path, String fallback, ToDoubleFunction<String> reader) {
        this.path = path;
        this.fallback = fallback;
        this.reader = reader;
    }

    static Optional<Key> at(String path) {
        return Arrays.stream(values()).filter(key -> key.path.equals(path)).findFirst();
    }

    /** The key's name in {@code --set}. In a YAML file, each dot is a level of nesting. */
    public String path() {
        return path;
    }

    /** The default value, as a scenario would write it. */
    public String fallback() {
        return fallback;
    }

    double read(String text) {
        return reader.applyAsDouble(text);
    }
}
