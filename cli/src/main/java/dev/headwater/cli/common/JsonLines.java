package dev.headwater.cli.common;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.encoder.EncoderBase;
import ch.qos.logback.core.encoder.JsonEscapeUtil;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Writes each log event as one line of JSON. It uses no JSON library, so that the agent's archive needs none. */
final class JsonLines extends EncoderBase<ILoggingEvent> {
    private static final Pattern TOKEN = Pattern.compile(Logging.TOKEN);

    @Override
    public byte[] encode(ILoggingEvent event) {
        Map<String, String> fields = new LinkedHashMap<>();
        fields.put("time", event.getInstant().truncatedTo(ChronoUnit.MILLIS).toString());
        fields.put("level", event.getLevel().toString());
        fields.put("logger", event.getLoggerName());
        fields.put("thread", event.getThreadName());
        fields.put("message", String.valueOf(event.getFormattedMessage()));
        if (event.getThrowableProxy() != null) {
            fields.put("exception", ThrowableProxyUtil.asString(event.getThrowableProxy()));
        }
        return fields.entrySet().stream()
                .map(field -> "\"" + field.getKey() + "\":\""
                        + JsonEscapeUtil.jsonEscapeString(
                                TOKEN.matcher(field.getValue()).replaceAll("(token)")) + "\"")
                .collect(Collectors.joining(",", "{", "}\n"))
                .getBytes(UTF_8);
    }

    @Override
    public byte[] headerBytes() {
        return new byte[0];
    }

    @Override
    public byte[] footerBytes() {
        return new byte[0];
    }
}
