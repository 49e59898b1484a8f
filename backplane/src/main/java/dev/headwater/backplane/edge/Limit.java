package dev.headwater.backplane.edge;

import dev.headwater.swarm.format.Spelling;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * The limits that an operator can set with {@code --limit}. The defaults leave room for 2,000 viewers behind one
 * address. Each constant's name gives its key on the command line and its label in the metrics, so it must not be
 * renamed.
 */
public enum Limit {
    /** Connections that one address may have open at once. */
    CONNECTIONS(16_000),
    /** Announces and scrapes per second from one address. */
    ANNOUNCES(400),
    /** Offers and answers of tabs and agents per second from one address. */
    SIGNALS(4_000),
    /** Piece requests per second from one address. */
    PIECES(10_000),
    /** Ticket requests per second from one address. */
    TICKETS(200),
    /** Viewers' reports per second from one address. */
    REPORTS(1_000),
    /** Peers that the tracker keeps, in all swarms together. */
    PEERS(2_000_000),
    /**
     * Seconds allowed for a request's headers to arrive in full, or for a client to read one more byte of a response.
     */
    IDLE_SECONDS(60),
    /** STUN requests per second from one address. A sender can be forged, so they do not count as announces. */
    STUN(2_000);

    private final int defaultValue;

    Limit(int defaultValue) {
        this.defaultValue = defaultValue;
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

    /** The default value. */
    public int fallback() {
        return defaultValue;
    }
}
