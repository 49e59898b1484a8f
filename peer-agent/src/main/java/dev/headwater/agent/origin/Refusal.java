package dev.headwater.agent.origin;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.Cors;
import dev.headwater.swarm.http.Problem;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionException;

/** An HTTP response other than the file, such as a 404 or a redirect, which is passed on to the player unchanged. */
public final class Refusal extends RuntimeException {
    private final int status;
    private final Map<String, String> headers;
    private final Bytes body;

    private Refusal(int status, Map<String, String> headers, Bytes body) {
        super("the origin answered with status " + status, null, false, false);
        this.status = status;
        this.headers = new LinkedHashMap<>(headers);
        this.body = body;
    }

    Refusal(Fetcher.Answer answer) {
        this(answer.status(), Cors.RESPONSE, answer.body());
        for (String name : List.of("Content-Type", "Location", "Retry-After", "Cache-Control", "WWW-Authenticate")) {
            answer.header(name).ifPresent(value -> headers.put(name, value));
        }
    }

    /** A refusal that the agent gives by itself, where the origin would give the same. */
    public static Refusal of(Problem problem) {
        return new Refusal(problem.status(), problem.headers(), problem.body());
    }

    /** The refusal behind a future's failure, if that is what it was. */
    public static Optional<Refusal> in(Throwable failure) {
        Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
        return cause instanceof Refusal refusal ? Optional.of(refusal) : Optional.empty();
    }

    public static boolean hasStatus(int status, Throwable failure) {
        return in(failure).filter(refusal -> refusal.status == status).isPresent();
    }

    /** Whether the request was refused for a missing or invalid token. */
    public static boolean isOfAToken(Throwable failure) {
        return hasStatus(401, failure) || hasStatus(403, failure);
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
