package dev.headwater.agent.http;

import io.netty.handler.codec.http.HttpHeaders;
import java.util.Optional;
import java.util.OptionalLong;

/** An answer's status and headers. */
public record Head(int status, HttpHeaders headers) {

    public Optional<String> header(String name) {
        return Optional.ofNullable(headers.get(name));
    }

    /** Netty has refused an answer whose length is no number. */
    public OptionalLong contentLength() {
        return header("Content-Length").stream()
                .mapToLong(length -> Long.parseLong(length.strip()))
                .findFirst();
    }
}
