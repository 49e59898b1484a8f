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
 * The parameters and JSON fields of one publishing request that the server does not know. Each becomes a warning, so
 * that a client which sends more than it need keeps working. One that was meant to make the title private is refused.
 */
final class UnknownNames {
    private static final int MOST_WARNINGS = 20;
    private static final int LONGEST_NAME = 100;

    private final String howToAskForPrivate;
    private final Set<String> warnings = new LinkedHashSet<>();

    /** {@code howToAskForPrivate} ends the refusal's message. */
    UnknownNames(String howToAskForPrivate) {
        this.howToAskForPrivate = howToAskForPrivate;
    }

    UnknownNames inQuery(ServerHttpRequest request, String... known) {
        request.getQueryParams()
                .forEach((name, values) -> values.forEach(value -> {
                    // Spring takes a bare "?private" for one that is absent.
                    if (!List.of(known).contains(name) || (name.equals("private") && value == null)) {
                        add("parameter", name, Objects.toString(value, ""));
                    }
                }));
        return this;
    }

    /** A reader for the request's body, which adds the fields that it does not know. */
    ObjectReader watching(ObjectReader reader) {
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
        String subject = "the " + kind + " '" + name.substring(0, Math.min(name.length(), LONGEST_NAME)) + "'";
        if (PrivateFlag.isMeantBy(name, value)) {
            throw new FormatException(
                    subject + " would leave the title public; for a private one, " + howToAskForPrivate);
        }
        if (warnings.size() < MOST_WARNINGS) {
            warnings.add(subject + " is not known, and was passed over");
        }
    }
}
