package dev.headwater.agent.http;

import io.netty.handler.codec.http.HttpHeaders;
import java.util.Optional;
import java.util.OptionalLong;

/** The status and headers of an HTTP response. */
public record Head(int status, HttpHeaders headers) {

    public Optional<String> header(String name) {
        return Optional.ofNullable(headers.get(name));
    }

    /** The Content-Length, if there is one. Netty's decoder has already rejected a value that is not a number. */
    public OptionalLong contentLength() {
        return header("Content-Length").stream()
                .mapToLong(length -> Long.parseLong(length.strip()))
                .findFirst();
    }
}
