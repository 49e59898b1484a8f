package dev.headwater.swarm.origin;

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
 */
public record PieceRequest(
        InfoHash swarm,
        int piece,
        Reason reason,
        long timeLeftMillis,
        @Nullable PeerState peer) {
    public static final String PREFIX = "/swarm/v1/pieces/";
    /** How an agent names itself, in these and all its other requests. */
    public static final String USER_AGENT = "Headwater";

    private static final Pattern PATH = Pattern.compile(PREFIX + "([0-9a-f]{40})/(\\d{1,9})");

    public static PieceRequest parse(RequestTarget target) {
        Matcher path = PATH.matcher(target.path());
        if (!path.matches()) {
            throw new FormatException("a piece's address is " + PREFIX + "{infoHash}/{piece}");
        }
        return new PieceRequest(
                InfoHash.fromHex(path.group(1)),
                Integer.parseInt(path.group(2)),
                Reason.named(target.required("reason").text()),
                target.requiredNumber("left"),
                target.value("peer").isPresent() ? PeerState.parse(target) : null);
    }

    public String target() {
        return PREFIX + swarm + "/" + piece + "?reason=" + reason.label() + "&left=" + timeLeftMillis
                + (peer == null ? "" : "&" + peer.toQuery());
    }
}
