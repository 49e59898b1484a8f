package dev.headwater.server.ingest;

import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import java.util.UUID;

/** Uploads that come in several requests, and go on after a break. All calls block. */
public interface ResumableUploads {
    /** Goes on with the longest earlier upload of the same files that nobody is at work on, or begins a new one. */
    Uploads.Claim claim(Declaration declaration) throws IOException, InterruptedException;

    /**
     * Adds bytes to an upload; an offset of 0 starts it afresh. If they complete it, it is published or refused, and is
     * gone. If the store or the database fails, it stays.
     */
    Optional<Publication> receive(UUID ticket, long offset, InputStream body, Ingest ingest) throws IOException;

    void abandon(UUID ticket) throws IOException;
}
