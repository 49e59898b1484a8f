package dev.headwater.server.internal.http;

import dev.headwater.swarm.http.Problem;

/** Ends a request with an RFC 9457 problem. Refusals are routine, so the exception records no stack trace. */
public final class ProblemException extends RuntimeException {
    private final transient Problem problem;

    public ProblemException(Problem problem) {
        super(problem.detail(), null, false, false);
        this.problem = problem;
    }

    public static ProblemException notFound(String detail) {
        return new ProblemException(Problem.notFound(detail));
    }

    public Problem problem() {
        return problem;
    }
}
