package dev.headwater.backplane.edge;

import dev.headwater.swarm.http.Problem;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;

/** Sends an error response from a web filter, where no handler has been chosen yet that could write it. */
public final class Refusals {
    private Refusals() {}

    public static Mono<Void> send(ServerWebExchange exchange, Problem problem) {
        ServerHttpResponse response = exchange.getResponse();
        response.setRawStatusCode(problem.status());
        problem.headers().forEach(response.getHeaders()::set);
        return response.writeWith(
                Mono.just(response.bufferFactory().wrap(problem.body().toArray())));
    }
}
