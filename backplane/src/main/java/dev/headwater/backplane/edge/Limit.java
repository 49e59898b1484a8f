package dev.headwater.backplane.edge;

import dev.headwater.swarm.format.Spelling;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** What an operator can bound. The defaults leave room for 2,000 viewers behind one address. */
public enum Limit {
    /** Open at once from one address. */
    CONNECTIONS(16_000),
    /** A second from one address, like the four after it. Scrapes count too. */
    ANNOUNCES(400),
    /** Offers and answers. */
    SIGNALS(4_000),
    PIECES(10_000),
    TICKETS(200),
    REPORTS(1_000),
    /** In all swarms together. */
    PEERS(2_000_000),
    /** For a request's head to come whole, or a receiver to take one more byte. */
    IDLE_SECONDS(60);

    private final int fallback;

    Limit(int fallback) {
        this.fallback = fallback;
    }

    public static Limit named(String key) {
        List<String> keys = Stream.of(values()).map(Limit::key).toList();
        if (!keys.contains(key)) {
            throw Spelling.unknownAmong(key, "a limit", keys);
        }
        return values()[keys.indexOf(key)];
    }

    public String key() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public int fallback() {
        return fallback;
    }
}
