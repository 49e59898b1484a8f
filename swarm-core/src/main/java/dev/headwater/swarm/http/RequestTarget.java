package dev.headwater.swarm.http;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.format.PercentEncoding;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** A request's path and query, both still escaped. */
public record RequestTarget(String path, String query) {
    public static RequestTarget parse(String target) {
        int mark = target.indexOf('?');
        return mark < 0
                ? new RequestTarget(target, "")
                : new RequestTarget(target.substring(0, mark), target.substring(mark + 1));
    }

    /** Every value of a query parameter, as bytes. */
    public List<Bytes> values(String name) {
        List<Bytes> values = new ArrayList<>();
        int start = 0;
        while (start < query.length()) {
            int ampersand = query.indexOf('&', start);
            int end = ampersand < 0 ? query.length() : ampersand;
            int equals = start + name.length();
            if (equals < end && query.startsWith(name, start) && query.charAt(equals) == '=') {
                values.add(PercentEncoding.decodeRequested(
                        query.substring(equals + 1, end).replace('+', ' ')));
            }
            start = end + 1;
        }
        return values;
    }

    public Optional<Bytes> value(String name) {
        return values(name).stream().findFirst();
    }

    public Bytes required(String name) {
        return value(name).orElseThrow(() -> absent(name));
    }

    public OptionalLong number(String name) {
        Optional<Bytes> value = value(name);
        try {
            return value.isEmpty()
                    ? OptionalLong.empty()
                    : OptionalLong.of(Long.parseLong(value.get().text()));
        } catch (NumberFormatException e) {
            throw new FormatException("the parameter '" + name + "' must be a whole number", e);
        }
    }

    public long requiredNumber(String name) {
        return number(name).orElseThrow(() -> absent(name));
    }

    private static FormatException absent(String name) {
        return new FormatException("the parameter '" + name + "' is absent");
    }
}
