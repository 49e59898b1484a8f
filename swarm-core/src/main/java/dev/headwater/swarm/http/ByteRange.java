package dev.headwater.swarm.http;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A {@code Range} header with one range in it (RFC 9110, 14.1.2).
 *
 * @param first the first byte, or -1 for a suffix
 * @param last the last byte, which may lie past the end; for a suffix, its length
 */
public record ByteRange(long first, long last) {
    private static final Pattern SINGLE = Pattern.compile("bytes=[ \\t]*(\\d*)-(\\d*)", Pattern.CASE_INSENSITIVE);

    /**
     * Reads the header. The result is empty if it is absent, is malformed or asks for several ranges, and the whole
     * file is a valid response in those cases.
     */
    public static Optional<ByteRange> parse(@Nullable String header) {
        Matcher range = SINGLE.matcher(header == null ? "" : header.strip());
        if (!range.matches() || (range.group(1).isEmpty() && range.group(2).isEmpty())) {
            return Optional.empty();
        }
        long first = range.group(1).isEmpty() ? -1 : saturated(range.group(1));
        long last = range.group(2).isEmpty() ? Long.MAX_VALUE : saturated(range.group(2));
        return last < first ? Optional.empty() : Optional.of(new ByteRange(first, last));
    }

    public boolean isSuffix() {
        return first < 0;
    }

    long startIn(long fileLength) {
        return isSuffix() ? Math.max(0, fileLength - last) : first;
    }

    /** One past the last byte. */
    long endIn(long fileLength) {
        return isSuffix() ? fileLength : Math.min(last, fileLength - 1) + 1;
    }

    private static long saturated(String digits) {
        try {
            return Long.parseLong(digits);
        } catch (NumberFormatException tooLarge) {
            return Long.MAX_VALUE;
        }
    }
}
