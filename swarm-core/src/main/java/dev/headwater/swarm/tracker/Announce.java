package dev.headwater.swarm.tracker;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.format.PercentEncoding;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.title.InfoHash;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * An announce: a peer's request to the tracker to be listed in a swarm and to be told of other peers. It has no field
 * for an IP address, because the tracker uses the one that the request comes from.
 *
 * @param left the bytes that the peer lacks; a peer that lacks none is a seeder
 * @param wanted how many peers it would like in the reply
 * @param whereabouts the viewer's position; null from a stock client, and from any other that wants no nearby peers
 */
public record Announce(
        InfoHash infoHash,
        PeerId peerId,
        int port,
        long uploaded,
        long downloaded,
        long left,
        Event event,
        int wanted,
        @Nullable Whereabouts whereabouts) {
    public static final int DEFAULT_WANTED = 50;

    private static final int DIGITS_OF_A_LONG = 19;

    /** The reason for an announce. */
    public enum Event {
        PERIODIC,
        COMPLETED,
        STARTED,
        STOPPED;

        /** Event names that BEP 3 lacks, such as libtorrent's "paused", count as a periodic announce. */
        public static Event named(String name) {
            return switch (name) {
                case "completed" -> COMPLETED;
                case "started" -> STARTED;
                case "stopped" -> STOPPED;
                default -> PERIODIC;
            };
        }

        String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public Announce {
        if (port < 0 || port > PeerAddress.MAX_PORT) {
            throw new FormatException("the port must be from 0 to " + PeerAddress.MAX_PORT);
        }
        wanted = wanted < 0 ? DEFAULT_WANTED : wanted;
    }

    /** A browser tab's announce, which comes over a WebSocket and has neither a port nor byte counts. */
    public static Announce ofTab(
            InfoHash infoHash, PeerId peerId, long left, Event event, int wanted, @Nullable Whereabouts whereabouts) {
        return new Announce(infoHash, peerId, PeerAddress.TAB_PORT, 0, 0, left, event, wanted, whereabouts);
    }

    public static Announce fromQuery(RequestTarget request) {
        return new Announce(
                new InfoHash(request.required("info_hash")),
                new PeerId(request.required("peer_id")),
                clamped(request.requiredNumber("port")),
                amount(request, "uploaded", 0),
                amount(request, "downloaded", 0),
                amount(request, "left", Long.MAX_VALUE),
                Event.named(request.value("event").map(Bytes::text).orElse("")),
                clamped(amount(request, "numwant", DEFAULT_WANTED)),
                Whereabouts.fromQuery(request));
    }

    public String toQuery() {
        return "info_hash=" + PercentEncoding.encode(infoHash.bytes())
                + "&peer_id=" + PercentEncoding.encode(peerId.bytes())
                + "&port=" + port
                + "&uploaded=" + uploaded
                + "&downloaded=" + downloaded
                + "&left=" + left
                + "&compact=1&numwant=" + wanted
                + (event == Event.PERIODIC ? "" : "&event=" + event.label())
                + (whereabouts == null ? "" : "&" + whereabouts.toQuery());
    }

    /** A client that does not know an amount leaves it out, leaves it empty, or sends -1 as an unsigned number. */
    private static long amount(RequestTarget request, String name, long ifUnknown) {
        String text = request.value(name).map(Bytes::text).orElse("");
        boolean isTooLarge = text.length() >= DIGITS_OF_A_LONG
                && text.chars().allMatch(c -> c >= '0' && c <= '9')
                && (text.length() > DIGITS_OF_A_LONG || text.compareTo(Long.toString(Long.MAX_VALUE)) > 0);
        return text.isEmpty() || isTooLarge ? ifUnknown : request.requiredNumber(name);
    }

    static int clamped(long number) {
        return (int) Math.max(-1, Math.min(number, Integer.MAX_VALUE));
    }
}
