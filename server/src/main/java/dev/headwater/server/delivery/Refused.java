package dev.headwater.server.delivery;

import dev.headwater.swarm.http.Problem;

/** Ends a request with a problem. That is routine, so it carries no stack trace. */
final class Refused extends RuntimeException {
    final transient Problem problem;

    Refused(Problem problem) {
        super(problem.detail(), null, false, false);
        this.problem = problem;
    }

    static Refused absent(String detail) {
        return new Refused(Problem.notFound(detail));
    }
}
