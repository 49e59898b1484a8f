package dev.headwater.swarm.origin;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.Nat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A request to the origin for one piece. It names the title by its info hash, because an id can be published again with
 * other content.
 *
 * @param peer null for an anonymous request, which is not queued and gets exactly the piece that it names
 * @param fromTab whether the peer is a browser tab, which can trade only with other tabs
 * @param nat null unless the peer is an agent that takes part in signalling
 */
public record PieceRequest(
        InfoHash swarm,
        int piece,
        Reason reason,
        long timeLeftMillis,
        @Nullable PeerState peer,
        boolean fromTab,
        @Nullable Nat nat) {
    public static final String PREFIX = "/swarm/v1/pieces/";
    /** The {@code User-Agent} of all of an agent's requests. */
    public static final String USER_AGENT = "Headwater";

    private static final String BY_WEBRTC = "webrtc";

    public PieceRequest(InfoHash swarm, int piece, Reason reason, long timeLeftMillis, @Nullable PeerState peer) {
        this(swarm, piece, reason, timeLeftMillis, peer, false);
    }

    public PieceRequest(
            InfoHash swarm, int piece, Reason reason, long timeLeftMillis, @Nullable PeerState peer, boolean fromTab) {
        this(swarm, piece, reason, timeLeftMillis, peer, fromTab, null);
    }

    public PieceRequest behind(@Nullable Nat agentsNat) {
        return new PieceRequest(swarm, piece, reason, timeLeftMillis, peer, fromTab, agentsNat);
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
                target.value("via").map(Bytes::text).orElse("").equals(BY_WEBRTC),
                target.value("nat").map(label -> Nat.named(label.text())).orElse(null));
    }

    public String target() {
        return PREFIX + swarm + "/" + piece + "?reason=" + reason.label() + "&left=" + timeLeftMillis
                + (fromTab ? "&via=" + BY_WEBRTC : "") + (nat == null ? "" : "&nat=" + nat.label())
                + (peer == null ? "" : "&" + peer.toQuery());
    }

    /**
     * A class of its own, so that TeaVM leaves regular expressions out of a tab's script, which only writes requests.
     */
    private static final class Parsing {
        static final Pattern PATH = Pattern.compile(PREFIX + "([0-9a-f]{40})/(\\d{1,9})");
    }
}
