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
        for (int start = startOfValue(name, 0); start >= 0; start = startOfValue(name, start)) {
            values.add(valueAt(start));
        }
        return values;
    }

    public Optional<Bytes> value(String name) {
        int start = startOfValue(name, 0);
        return start < 0 ? Optional.empty() : Optional.of(valueAt(start));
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

    /** The index at which the parameter's next value starts, or -1 if it does not occur again. */
    private int startOfValue(String name, int from) {
        for (int at = query.indexOf(name, from); at >= 0 && at < query.length(); at = query.indexOf(name, at + 1)) {
            if ((at == 0 || query.charAt(at - 1) == '&') && query.startsWith("=", at + name.length())) {
                return at + name.length() + 1;
            }
        }
        return -1;
    }

    private Bytes valueAt(int start) {
        int end = query.indexOf('&', start);
        return PercentEncoding.decodeRequested(
                query.substring(start, end < 0 ? query.length() : end).replace('+', ' '));
    }

    private static FormatException absent(String name) {
        return new FormatException("the parameter '" + name + "' is absent");
    }
}
