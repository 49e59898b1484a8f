package dev.headwater.swarm.http;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.FileResponse.RequestHeaders;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a player says of itself with a request, as Common Media Client Data (CTA-5004). It is only a hint, so whatever
 * cannot be read is passed over, and never fails the request.
 *
 * @param bufferMillis its "bl"; the least of them, if it gives one for each kind of media
 * @param starting its "su": the object is needed to start, or to go on after a seek or a stall
 * @param session its "sid"
 */
public record Cmcd(OptionalLong bufferMillis, boolean starting, Optional<String> session) {
    static final int MAX_LENGTH = 4096;
    private static final int MAX_SESSION_LENGTH = 64;
    private static final Pattern MILLIS = Pattern.compile("(?:^|[( ])(\\d{1,9})(?![\\de])");

    /** From the query's {@code CMCD}, or else from the headers. */
    public static Cmcd of(RequestTarget target, RequestHeaders headers) {
        return parse(target.value("CMCD")
                .map(Bytes::text)
                .orElseGet(() -> Objects.toString(headers.get("CMCD-Request"), "") + ","
                        + Objects.toString(headers.get("CMCD-Session"), "")));
    }

    static Cmcd parse(String text) {
        Map<String, String> values = text.length() > MAX_LENGTH ? Map.of() : members(text);
        return new Cmcd(
                leastOf(values.getOrDefault("bl", "")),
                Set.of("", "?1", "true").contains(values.getOrDefault("su", "?0")),
                Optional.ofNullable(values.get("sid"))
                        .map(id -> id.replaceAll("^\"|\"$", ""))
                        .filter(id -> !id.isEmpty() && id.length() <= MAX_SESSION_LENGTH));
    }

    /** Commas part the members, except within quotes. */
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
    private static OptionalLong leastOf(String value) {
        long least = Long.MAX_VALUE;
        for (Matcher number = MILLIS.matcher(value); number.find(); ) {
            least = Math.min(least, Long.parseLong(number.group(1)));
        }
        return least == Long.MAX_VALUE ? OptionalLong.empty() : OptionalLong.of(least);
    }
}
