package dev.headwater.server.ingest;

import dev.headwater.swarm.format.FormatException;
import java.time.Duration;

/** The timeouts and errors of a resumable upload, which are the same on a disk and in a bucket. */
final class UploadRules {
    /** An upload whose sender has been silent for this long is idle, and another sender may take it over. */
    static final long IDLE_MILLIS = 3_000;

    /** How long an unfinished upload can be resumed. */
    static final Duration RETENTION = Duration.ofHours(24);

    private UploadRules() {}

    static FormatException tooLong(long declaredBytes) {
        return new FormatException("the upload is longer than the " + declaredBytes + " bytes that were declared");
    }

    static FormatException wrongOffset(long length) {
        return new FormatException("the upload has " + length + " bytes, so the offset must be that, or 0");
    }
}
