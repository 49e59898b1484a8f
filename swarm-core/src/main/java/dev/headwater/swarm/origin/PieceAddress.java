package dev.headwater.swarm.origin;

import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.title.InfoHash;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The URL path at which a CDN fetches and caches a piece of a public title. Its content can never change.
 *
 * <p>With a CDN, the origin grants a piece by redirecting to this path. A browser follows the redirect with no code of
 * ours, and an agent too old to know of it falls back to plain HTTP.
 */
public record PieceAddress(InfoHash swarm, int piece) {
    public static final String PREFIX = "/swarm/v1/content/";

    /** The origin's answer when it grants a piece and leaves the sending to a CDN. */
    public static final int REDIRECT_STATUS = 307;

    private static final Pattern PATH = Pattern.compile(PREFIX + "([0-9a-f]{40})/(0|[1-9]\\d{0,8})(\\.bin)?");

    public static PieceAddress parse(RequestTarget target) {
        Matcher path = PATH.matcher(target.path());
        if (!path.matches()) {
            throw new FormatException("a piece's address is " + PREFIX + "{infoHash}/{piece}.bin");
        }
        return new PieceAddress(InfoHash.fromHex(path.group(1)), Integer.parseInt(path.group(2)));
    }

    public String path() {
        return PREFIX + swarm + "/" + piece;
    }

    /** The same path with {@code .bin} added, because some CDNs cache only file extensions that they know. */
    public String filePath() {
        return path() + ".bin";
    }
}
