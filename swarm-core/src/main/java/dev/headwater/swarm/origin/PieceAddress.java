package dev.headwater.swarm.origin;

import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.title.InfoHash;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where a public title's piece is for a CDN to fetch and keep. What it names can never change. */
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

    /**
     * The same piece under a name that ends in {@code .bin}. Some CDNs cache only names with an ending that they know.
     */
    public String filePath() {
        return path() + ".bin";
    }
}
