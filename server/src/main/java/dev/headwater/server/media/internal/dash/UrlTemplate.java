package dev.headwater.server.media.internal.dash;

import dev.headwater.server.media.internal.format.ParseLimits;
import dev.headwater.server.media.internal.format.SourceLine;
import dev.headwater.server.media.internal.format.UriReference;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A SegmentTemplate's pattern for file names, such as {@code $RepresentationID$/$Number%05d$.m4s}. */
record UrlTemplate(SourceLine place, String pattern, Representation representation) {
    private static final Pattern IDENTIFIER = Pattern.compile("\\$([^$]*)\\$");
    private static final Pattern NUMERIC = Pattern.compile("(Number|Time|Bandwidth)(?:%0?(\\d{0,2})[diu])?");

    static Optional<UrlTemplate> in(Representation representation, String attribute) {
        return representation
                .addressing()
                .having(attribute)
                .map(element -> new UrlTemplate(
                        element.place(), element.attribute(attribute).orElseThrow(), representation));
    }

    UriReference fill(long number, long time) {
        StringBuilder uri = new StringBuilder();
        Matcher identifier = IDENTIFIER.matcher(pattern);
        while (uri.length() <= ParseLimits.MAX_URL_LENGTH && identifier.find()) {
            identifier.appendReplacement(uri, Matcher.quoteReplacement(valueOf(identifier.group(1), number, time)));
        }
        if (identifier.appendTail(uri).length() > ParseLimits.MAX_URL_LENGTH) {
            throw place.error("a template may make a URL of " + ParseLimits.MAX_URL_LENGTH + " characters at most");
        }
        return representation.base().resolve(place, uri.toString());
    }

    private String valueOf(String identifier, long number, long time) {
        if (identifier.isEmpty()) {
            return "$";
        }
        if (identifier.equals("RepresentationID")) {
            return representation.id();
        }
        Matcher numeric = NUMERIC.matcher(identifier);
        if (!numeric.matches()) {
            throw place.error("$" + identifier + "$ is none of $RepresentationID$, $Number$, $Time$ and $Bandwidth$");
        }
        String digits = Long.toString(
                switch (numeric.group(1)) {
                    case "Number" -> number;
                    case "Time" -> time;
                    default -> representation.bandwidth();
                });
        int width = Integer.parseInt("0" + Objects.toString(numeric.group(2), ""));
        return "0".repeat(Math.max(0, width - digits.length())) + digits;
    }
}
