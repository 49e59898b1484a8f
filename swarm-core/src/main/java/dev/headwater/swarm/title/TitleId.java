package dev.headwater.swarm.title;

import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.format.PercentEncoding;

/** A title's id. It appears unescaped in URLs, and is the name of the folder in the torrent. */
public record TitleId(String value) {
    public static final int MAX_LENGTH = 100;

    public TitleId {
        if (!isValid(value)) {
            throw new FormatException("'" + value + "' is not a title id: use up to " + MAX_LENGTH
                    + " letters, digits, '.', '_' and '-', starting with a letter or digit");
        }
    }

    public static boolean isValid(String text) {
        return !text.isEmpty()
                && text.length() <= MAX_LENGTH
                && PercentEncoding.isAsciiLetterOrDigit(text.charAt(0))
                && text.chars()
                        .allMatch(c -> PercentEncoding.isAsciiLetterOrDigit(c) || c == '.' || c == '_' || c == '-');
    }

    @Override
    public String toString() {
        return value;
    }
}
