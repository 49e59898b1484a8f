package dev.headwater.simulator.scenario;

import dev.headwater.swarm.format.Quantity;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/** What a scenario can set, beside its groups and the engine's settings. Every value is read as a number. */
public enum Key {
    PEERS("peers", "100", Values.whole(1, 100_000)),
    SEEDERS("seeders.count", "0", Values.whole(0, 1_000)),
    SEEDER_UPLOAD("seeders.upload", "4mbit", Values.amount(Quantity.RATE, "8kbit", "1000gbit")),
    TITLE_LENGTH("title.length", "10m", Values.amount(Quantity.TIME, "1s", "24h")),
    TITLE_BITRATE("title.bitrate", "2mbit", Values.amount(Quantity.RATE, "8kbit", "1gbit")),
    TITLE_PIECE("title.piece", "64KiB", Values.amount(Quantity.SIZE, "1kB", "64MiB")),
    EGRESS_LIMIT("origin.egress-limit", "none", Values.wordOr("none", Values.rateOrZero())),
    LATENCY("network.latency", "10ms", Values.amount(Quantity.TIME, "1ms", "400ms")),
    QUERY_DELAY("network.query-delay", "0", Values.amount(Quantity.TIME, "0", "1m")),
    ARRIVAL_PATTERN("arrivals.pattern", "together", Values.oneOf(List.of(Scenario.Arrivals.Pattern.values()))),
    ARRIVAL_RATE("arrivals.rate", "1/s", Values::frequency),
    UPLOAD("link.upload", "4mbit", Values.rateOrZero()),
    DOWNLOAD("link.download", "20mbit", Values.amount(Quantity.RATE, "8kbit", "1000gbit")),
    LEAVE("viewers.leave", "watched", Values.oneOf(List.of(Scenario.Habits.Leave.values()))),
    LINGER("viewers.linger", "0", Values.amount(Quantity.TIME, "0", "24h")),
    UNREACHABLE("viewers.unreachable", "0", Values.share()),
    QUIT("viewers.quit", "0", Values.share()),
    SEEKS("viewers.seeks", "0", Values.number(0, 100)),
    LATE("player.late", "stall", Values.oneOf(List.of(Scenario.Playback.Late.values()))),
    BUFFER("player.buffer", "30s", Values.amount(Quantity.TIME, "0", "1h")),
    START("player.start", "policy", Values.wordOr("policy", Values.amount(Quantity.TIME, "0", "24h"))),
    RANDOM_PIECE("player.random-piece", "false", Values.oneOf(List.of(false, true))),
    SKIP_FIRST("measure.skip-first", "0", Values.share()),
    SKIP_LAST("measure.skip-last", "0", Values.share());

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

    /** Its name in {@code --set}; in a file, each dot opens a level. */
    public String path() {
        return path;
    }

    /** The default, as it is written. */
    public String fallback() {
        return fallback;
    }

    double read(String text) {
        return reader.applyAsDouble(text);
    }
}
