package dev.headwater.server.ingest;

import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import java.util.UUID;

/** Uploads that arrive in several requests, and can be resumed after an interruption. All calls block. */
public interface ResumableUploads {
    /** Resumes the longest idle upload of the same files, or begins a new one. */
    Uploads.Claim claim(Declaration declaration) throws IOException, InterruptedException;

    /**
     * Appends bytes to an upload. An offset of 0 restarts it. If the bytes complete the upload, it is published or
     * refused, and then removed. If the store or the database fails, the upload is kept for another attempt.
     */
    Optional<Publication> receive(UUID ticket, long offset, InputStream body, Ingest ingest) throws IOException;

    void abandon(UUID ticket) throws IOException;
}
