package dev.headwater.agent.origin;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.Cors;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionException;

/** An answer other than the file, such as a 404 or a redirect, which the player should get as it is. */
public final class Refusal extends RuntimeException {
    private final int status;
    private final Map<String, String> headers;
    private final Bytes body;

    Refusal(Fetcher.Answer answer) {
        super("the origin answered with status " + answer.status(), null, false, false);
        this.status = answer.status();
        this.headers = new LinkedHashMap<>(Cors.RESPONSE);
        this.body = answer.body();
        for (String name : List.of("Content-Type", "Location", "Retry-After", "Cache-Control")) {
            answer.header(name).ifPresent(value -> headers.put(name, value));
        }
    }

    /** The refusal behind a future's failure, if that is what it was. */
    public static Optional<Refusal> in(Throwable failure) {
        Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
        return cause instanceof Refusal refusal ? Optional.of(refusal) : Optional.empty();
    }

    public static boolean hasStatus(int status, Throwable failure) {
        return in(failure).filter(refusal -> refusal.status == status).isPresent();
    }

    public int status() {
        return status;
    }

    public Map<String, String> headers() {
        return headers;
    }

    public Bytes body() {
        return body;
    }
}
