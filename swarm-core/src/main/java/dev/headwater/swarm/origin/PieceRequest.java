package dev.headwater.swarm.origin;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.title.InfoHash;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A request to the origin for one piece. The swarm, not the title's id, is named: its content cannot change.
 *
 * @param peer null if the asker says nothing of itself; it then gets that very piece, and has no place in line
 * @param fromTab whether the asker can reach only browser tabs, and be reached only by them
 */
public record PieceRequest(
        InfoHash swarm,
        int piece,
        Reason reason,
        long timeLeftMillis,
        @Nullable PeerState peer,
        boolean fromTab) {
    public static final String PREFIX = "/swarm/v1/pieces/";
    /** How an agent names itself, in these and all its other requests. */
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

    /** Apart, so that a tab, which only writes requests, need not carry the code for regular expressions. */
    private static final class Parsing {
        static final Pattern PATH = Pattern.compile(PREFIX + "([0-9a-f]{40})/(\\d{1,9})");
    }
}
