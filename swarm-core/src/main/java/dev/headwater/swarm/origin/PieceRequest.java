package dev.headwater.swarm.origin;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.title.InfoHash;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A request to the origin for one piece. It names the title by its info hash, because an id can be published again with
 * other content.
 *
 * @param peer null for an anonymous request, which is not queued and gets exactly the piece that it names
 * @param fromTab whether the peer is a browser tab, which can trade only with other tabs
 */
public record PieceRequest(
        InfoHash swarm,
        int piece,
        Reason reason,
        long timeLeftMillis,
        @Nullable PeerState peer,
        boolean fromTab) {
    public static final String PREFIX = "/swarm/v1/pieces/";
    /** The {@code User-Agent} of all of an agent's requests. */
    public static final String USER_AGENT = "Headwater";

    private static final String BY_WEBRTC = "webrtc";

    public PieceRequest(InfoHash swarm, int piece, Reason reason, long timeLeftMillis, @Nullable PeerState peer) {
        this(swarm, piece, reason, timeLeftMillis, peer, false);
    }

    public static PieceRequest parse(RequestTarget target) {
        Matcher path = Parsing.PATH.matcher(target.path());
        if (!path.matches()) {
            throw new FormatException("a piece's address is " + PREFIX + "{infoHash}/{piece}");
        }
        return new PieceRequest(
                InfoHash.fromHex(path.group(1)),
                Integer.parseInt(path.group(2)),
                Reason.named(target.required("reason").text()),
                target.requiredNumber("left"),
                target.value("peer").isPresent() ? PeerState.parse(target) : null,
                target.value("via").map(Bytes::text).orElse("").equals(BY_WEBRTC));
    }

    public String target() {
        return PREFIX + swarm + "/" + piece + "?reason=" + reason.label() + "&left=" + timeLeftMillis
                + (fromTab ? "&via=" + BY_WEBRTC : "") + (peer == null ? "" : "&" + peer.toQuery());
    }

    /**
     * A class of its own, so that TeaVM leaves regular expressions out of a tab's script, which only writes requests.
     */
    private static final class Parsing {
        static final Pattern PATH = Pattern.compile(PREFIX + "([0-9a-f]{40})/(\\d{1,9})");
    }
}
