package dev.headwater.tracker.internal.core;

import dev.headwater.backplane.titles.Access;
import dev.headwater.swarm.format.FormatException;

/**
 * A well-formed request that the tracker will not serve. Every protocol sends the message to the client as the failure
 * reason. A malformed request is a {@link FormatException} instead.
 */
public final class RequestRefusedException extends RuntimeException {
    /** Refusals are routine, and come fastest under a flood, so no stack trace is recorded. */
    public RequestRefusedException(String reason) {
        super(reason, null, false, false);
    }

    RequestRefusedException(Access.Denied denied) {
        this(denied.reason());
    }
}
