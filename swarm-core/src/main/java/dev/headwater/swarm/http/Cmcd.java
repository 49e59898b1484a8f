package dev.headwater.swarm.http;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.FileResponse.RequestHeaders;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The Common Media Client Data (CTA-5004) that a player sends with a request. It is only a hint, so whatever cannot be
 * read is ignored, and never fails the request.
 *
 * @param bufferMillis its "bl"; the least of them, if it gives one for each kind of media
 * @param starting its "su": the object is needed to start, or to go on after a seek or a stall
 * @param session its "sid"
 */
public record Cmcd(OptionalLong bufferMillis, boolean starting, Optional<String> session, Experience experience) {

    static final int MAX_LENGTH = 4096;
    private static final int MAX_SESSION_LENGTH = 64;
    private static final Cmcd EMPTY = new Cmcd(OptionalLong.empty(), false, Optional.empty());
    private static final List<String> HEADERS = List.of("CMCD-Request", "CMCD-Session", "CMCD-Status", "CMCD-Object");
    private static final Pattern MILLIS = Pattern.compile("(?:^|[( ])(\\d{1,9})(?![\\de])");

    /**
     * The CMCD keys that describe the quality of playback.
     *
     * @param starved its "bs": the buffer has run dry since the last request
     * @param starvedMillis version 2's "bsd", summed
     * @param startupMillis version 2's "msd"
     * @param objectType its "ot", or empty
     */
    public record Experience(boolean starved, long starvedMillis, OptionalLong startupMillis, String objectType) {

        static final Experience UNREPORTED = new Experience(false, 0, OptionalLong.empty(), "");
    }

    public Cmcd(OptionalLong bufferMillis, boolean starting, Optional<String> session) {
        this(bufferMillis, starting, session, Experience.UNREPORTED);
    }

    /** Reads the query's {@code CMCD} parameter, or the CMCD headers if there is none. */
    public static Cmcd of(RequestTarget target, RequestHeaders headers) {
        return parse(textOf(target, headers));
    }

    /** The request's raw CMCD text, for {@link #parse}. */
    public static String textOf(RequestTarget target, RequestHeaders headers) {
        return target.value("CMCD")
                .map(Bytes::text)
                .orElseGet(() -> HEADERS.stream()
                        .map(headers::get)
                        .filter(Objects::nonNull)
                        .collect(Collectors.joining(",")));
    }

    public static Cmcd parse(String text) {
        if (text.isEmpty() || text.length() > MAX_LENGTH) {
            return EMPTY;
        }
        Map<String, String> values = members(text);
        return new Cmcd(
                millisIn(values.get("bl")).min(),
                isTrue(values.get("su")),
                Optional.ofNullable(values.get("sid"))
                        .map(id -> id.replaceAll("^\"|\"$", ""))
                        .filter(id -> !id.isEmpty() && id.length() <= MAX_SESSION_LENGTH),
                new Experience(
                        isTrue(values.get("bs")),
                        millisIn(values.get("bsd")).sum(),
                        millisIn(values.get("msd")).min(),
                        values.getOrDefault("ot", "")));
    }

    /** Splits the text into keys and values at the commas that are not within quotes. */
    private static Map<String, String> members(String text) {
        Map<String, String> values = new HashMap<>();
        boolean quoted = false;
        boolean escaped = false;
        int start = 0;
        for (int i = 0; i <= text.length(); i++) {
            if (i == text.length() || (text.charAt(i) == ',' && !quoted)) {
                String[] member = text.substring(start, i).split("=", 2);
                values.put(member[0].strip(), member.length > 1 ? member[1].strip() : "");
                start = i + 1;
            } else {
                quoted ^= text.charAt(i) == '"' && !escaped;
                escaped = quoted && !escaped && text.charAt(i) == '\\';
            }
        }
        return values;
    }

    /** Version 1 gives a number, and version 2 a list such as {@code (21300;v 20800;a)}. */
    private static LongStream millisIn(@Nullable String value) {
        return value == null
                ? LongStream.empty()
                : MILLIS.matcher(value).results().mapToLong(number -> Long.parseLong(number.group(1)));
    }

    private static boolean isTrue(@Nullable String value) {
        return value != null && Set.of("", "?1", "true").contains(value);
    }
}
