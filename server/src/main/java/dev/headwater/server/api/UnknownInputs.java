package dev.headwater.server.api;

import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.format.PrivateFlag;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.springframework.http.server.reactive.ServerHttpRequest;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.deser.DeserializationProblemHandler;

/**
 * Collects the query parameters and JSON fields of a publishing request that the server does not know. Each becomes a
 * warning and not an error, so that a client which sends extra ones keeps working. The exception is one that looks like
 * a misspelt "private": ignoring it would publish the title to everybody, so the request is refused.
 */
final class UnknownInputs {
    private static final int MAX_WARNINGS = 20;
    private static final int MAX_NAME_LENGTH = 100;

    private final String howToAskForPrivate;
    private final Set<String> warnings = new LinkedHashSet<>();

    /** {@code howToAskForPrivate} is the advice with which the error message for such a request ends. */
    UnknownInputs(String howToAskForPrivate) {
        this.howToAskForPrivate = howToAskForPrivate;
    }

    UnknownInputs inQuery(ServerHttpRequest request, String... known) {
        request.getQueryParams()
                .forEach((name, values) -> values.forEach(value -> {
                    // Spring treats "?private" without a value as absent, which would make the title public.
                    if (!List.of(known).contains(name) || (name.equals("private") && value == null)) {
                        add("parameter", name, Objects.toString(value, ""));
                    }
                }));
        return this;
    }

    /** Returns a reader for the request's body that records unknown fields here. */
    ObjectReader collectingFrom(ObjectReader reader) {
        return reader.withHandler(new DeserializationProblemHandler() {
            @Override
            public boolean handleUnknownProperty(
                    DeserializationContext context,
                    JsonParser parser,
                    ValueDeserializer<?> deserializer,
                    Object target,
                    String name) {
                add("field", name, parser.currentToken().isScalarValue() ? parser.getString() : "{}");
                parser.skipChildren();
                return true;
            }
        });
    }

    List<String> warnings() {
        return List.copyOf(warnings);
    }

    private void add(String kind, String name, String value) {
        String subject = "the " + kind + " '" + name.substring(0, Math.min(name.length(), MAX_NAME_LENGTH)) + "'";
        if (PrivateFlag.isMeantBy(name, value)) {
            throw new FormatException(
                    subject + " would leave the title public; for a private one, " + howToAskForPrivate);
        }
        if (warnings.size() < MAX_WARNINGS) {
            warnings.add(subject + " is not known, and was passed over");
        }
    }
}
