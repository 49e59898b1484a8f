package dev.headwater.tracker;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.format.PercentEncoding;
import dev.headwater.swarm.tracker.PeerAddress;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A STUN or TURN server, with the fields of WebRTC's {@code RTCIceServer}. The user name and the credential are empty
 * for STUN.
 */
public record IceServer(String url, String username, String credential) {
    private static final Pattern SERVER = Pattern.compile("(stuns?|turns?):(?:([^:]+):(.+)@)?"
            + "((?:[A-Za-z0-9.-]+|\\[[\\p{XDigit}:.]+])(?::(\\d{1,5}))?)(\\?transport=(?:udp|tcp))?");

    /**
     * Parses a URL of RFC 7064 or RFC 7065, with {@code USER:SECRET@} before the host for TURN. No error message
     * repeats the secret.
     */
    public static IceServer parse(String text) {
        return parse(text, false);
    }

    /** The same, where a TURN server needs no user if credentials are minted for it. */
    static IceServer parse(String text, boolean mintsCredentials) {
        Matcher parts = SERVER.matcher(text.strip());
        if (!parts.matches() || (parts.group(5) != null && Integer.parseInt(parts.group(5)) > PeerAddress.MAX_PORT)) {
            throw new FormatException(
                    "an ICE server reads like stun:HOST:3478 or turn:USER:SECRET@HOST:3478?transport=tcp");
        }
        boolean isTurn = parts.group(1).startsWith("turn");
        if (isTurn && parts.group(2) == null && !mintsCredentials) {
            throw new FormatException("a TURN server needs USER:SECRET@ before its host, or --turn-secret");
        }
        if (!isTurn && (parts.group(2) != null || parts.group(6) != null)) {
            throw new FormatException("a STUN server takes neither a user nor a transport");
        }
        String url = parts.group(1) + ":" + parts.group(4) + Objects.requireNonNullElse(parts.group(6), "");
        return parts.group(2) != null
                ? new IceServer(url, decoded(parts.group(2)), decoded(parts.group(3)))
                : new IceServer(url, "", "");
    }

    /** Whether this is a TURN server that was given with no user. */
    public boolean needsCredentials() {
        return url.startsWith("turn") && username.isEmpty();
    }

    private static String decoded(String part) {
        return PercentEncoding.decode(Bytes.utf8(part)).text();
    }

    @Override
    public String toString() {
        return url;
    }
}
