package dev.headwater.server.ingest;

import dev.headwater.netty.internal.CriticalTasks;
import dev.headwater.server.store.Bucket;
import dev.headwater.swarm.format.FormatException;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * Resumable uploads for replicated servers, where each request may reach a different one. The parts wait in the bucket
 * as {@code uploads/v1/ID/RANDOM}, and the database records their order. The server that receives the last byte
 * downloads all parts to its own disk, and publishes from there.
 *
 * <p>A part has up to 64 MiB. The {@code upload} table also holds the upload's declaration, bencoded with
 * {@code version} 1 and any {@code warnings}.
 */
public final class BucketUploads implements ResumableUploads, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(BucketUploads.class);
    private static final String FOLDER = "uploads/v1/";

    /** The size of a part. It is also the most that a sender has to repeat after a broken request. */
    private static final long PART_BYTES = 64 << 20;

    private static final int FETCH_BYTES = 8 << 20;

    private final Bucket bucket;
    private final Path scratch;
    private final UploadTable table;
    private final ExecutorService background = Executors.newCachedThreadPool(new DefaultThreadFactory("upload", true));
    private final ScheduledExecutorService timer =
            Executors.newScheduledThreadPool(2, new DefaultThreadFactory("upload-timer", true));

    /**
     * Thrown when a sender retries while its upload is being published, as after a proxy has timed out on the last
     * part.
     */
    public static final class BeingPublished extends RuntimeException {
        BeingPublished() {
            super("a server is still putting these files into the store; ask again in a moment");
        }
    }

    public BucketUploads(Bucket bucket, Path scratch, JdbcClient database) {
        this.bucket = bucket;
        this.scratch = scratch;
        this.table = new UploadTable(database);
        timer.scheduleWithFixedDelay(CriticalTasks.repeated(this::expire), 1, 60, TimeUnit.MINUTES);
    }

    @Override
    public Uploads.Claim claim(Declaration declaration) throws IOException, InterruptedException {
        declaration.requireRoomIn(scratch);
        // Wait out the idle timeout, in case the previous sender has just been killed.
        Thread.sleep(table.millisUntilIdle(declaration));
        if (table.isBeingPublished(declaration)) {
            throw new BeingPublished();
        }
        UploadTable.Row upload = table.takeOver(declaration).orElseGet(() -> table.add(declaration));
        return new Uploads.Claim(upload.ticket(), upload.length(), upload.crc32c());
    }

    @Override
    public Optional<Publication> receive(UUID ticket, long offset, InputStream body, Ingest ingest) throws IOException {
        UploadTable.Row upload = table.touch(ticket).orElseThrow(Uploads.StaleTicket::new);
        if (offset != 0 && offset != upload.length()) {
            throw UploadRules.wrongOffset(upload.length());
        }
        upload = offset == upload.length() ? upload : table.change(upload, 0, 0, List.of());
        try (Lease lease = new Lease(ticket)) {
            for (long before = -1; before < upload.length(); ) {
                before = upload.length();
                upload = addPart(upload, body, lease);
            }
            return upload.length() < upload.bytes() ? Optional.empty() : Optional.of(publish(upload, ingest));
        }
    }

    @Override
    public void abandon(UUID ticket) throws IOException {
        List<UUID> removed = table.remove(ticket);
        if (removed.isEmpty()) {
            throw new Uploads.StaleTicket();
        }
        deleteParts(removed);
    }

    /**
     * Stores the next part of the body, and returns the updated row. At the body's end it returns the row unchanged.
     */
    private UploadTable.Row addPart(UploadTable.Row upload, InputStream body, Lease lease) throws IOException {
        String name = UUID.randomUUID().toString();
        Path file = scratch.resolve(name);
        try {
            CheckedInputStream summed = new CheckedInputStream(body, new CRC32C());
            long room = upload.bytes() - upload.length();
            long length = lease.spool(summed, file, room > PART_BYTES ? PART_BYTES : room + 1);
            if (length > room) {
                throw UploadRules.tooLong(upload.bytes());
            }
            if (length == 0) {
                return upload;
            }
            bucket.put(FOLDER + upload.id() + "/" + name, file);
            return table.change(
                    upload,
                    upload.length() + length,
                    Crc32c.join(upload.crc32c(), summed.getChecksum().getValue(), length),
                    Stream.concat(upload.parts().stream(), Stream.of(name)).toList());
        } finally {
            Files.deleteIfExists(file);
        }
    }

    private Publication publish(UploadTable.Row upload, Ingest ingest) throws IOException {
        Declaration declaration = table.declarationOf(upload.ticket());
        if (upload.published() != null) {
            return ingest.findPublished(declaration.hints().id(), upload.published())
                    .orElseThrow(Uploads.StaleTicket::new);
        }
        Path file = scratch.resolve(UUID.randomUUID().toString());
        try (PartialContent content = new PartialContent(file, declaration.files(), background)) {
            if (!fetch(upload, content)) {
                discard(() -> table.remove(upload.ticket()));
                throw new Uploads.StaleTicket();
            }
            content.awaitBackground();
            Publication publication = ingest.publish(declaration.hints(), content);
            discard(() -> publication.outcome() == Publication.Outcome.CREATED
                            || publication.outcome() == Publication.Outcome.UNCHANGED
                    ? table.markPublished(
                            upload.ticket(), publication.title().listing().storageKey())
                    : table.remove(upload.ticket()));
            discard(() -> table.removeIdle(declaration.hints().id()));
            return publication;
        } catch (FormatException refusal) {
            discard(() -> table.remove(upload.ticket()));
            throw refusal;
        } finally {
            Files.deleteIfExists(file);
        }
    }

    /**
     * Downloads the parts, and returns whether they match the upload's checksum. If not, the sender must start again.
     */
    private boolean fetch(UploadTable.Row upload, PartialContent content) throws IOException {
        CRC32C crc = new CRC32C();
        try {
            for (String part : upload.parts()) {
                String name = FOLDER + upload.id() + "/" + part;
                long size = bucket.sizeOf(name);
                for (long offset = 0; offset < size; offset += FETCH_BYTES) {
                    byte[] bytes = bucket.get(name, offset, FETCH_BYTES);
                    crc.update(bytes);
                    content.append(ByteBuffer.wrap(bytes));
                }
            }
        } catch (NoSuchFileException gone) {
            return false;
        }
        return content.length() == upload.bytes() && crc.getValue() == upload.crc32c();
    }

    /** Removes uploads and their parts. A failure is only logged: they will expire, and the publish has succeeded. */
    private void discard(Supplier<List<UUID>> removal) {
        try {
            deleteParts(removal.get());
        } catch (IOException | DataAccessException e) {
            LOG.warn("Cannot remove an upload that has ended: {}", e.toString());
        }
    }

    private void deleteParts(List<UUID> uploads) throws IOException {
        for (UUID upload : uploads) {
            for (Bucket.Listed part : bucket.list(FOLDER + upload + "/")) {
                bucket.delete(part.name());
            }
        }
    }

    /** Removes expired uploads, and also old parts that no row names, which a crash can leave behind. */
    private void expire() {
        discard(() -> table.removeOlderThan(UploadRules.RETENTION));
        try {
            Set<String> known = table.ids().stream().map(id -> FOLDER + id).collect(Collectors.toSet());
            Instant cutoff = Instant.now().minus(UploadRules.RETENTION);
            for (Bucket.Listed part : bucket.list(FOLDER)) {
                if (part.writtenAt().isBefore(cutoff)
                        && !known.contains(part.name().replaceFirst("/[^/]*$", ""))) {
                    bucket.delete(part.name());
                }
            }
        } catch (IOException | DataAccessException e) {
            LOG.warn("Cannot remove expired uploads: {}", e.toString());
        }
    }

    @Override
    public void close() {
        timer.shutdownNow();
        background.shutdown();
    }

    /**
     * Keeps an upload marked as busy during a request, so that no other sender takes it over. It stops renewing the
     * mark while the sender is silent.
     */
    private final class Lease implements AutoCloseable {
        private final Future<?> heartbeat;
        private volatile boolean awaitsSender;
        private volatile boolean hasHeardSender;

        Lease(UUID ticket) {
            this.heartbeat = timer.scheduleWithFixedDelay(() -> renew(ticket), 1, 1, TimeUnit.SECONDS);
        }

        long spool(InputStream body, Path file, long maxBytes) throws IOException {
            byte[] buffer = new byte[256 << 10];
            long length = 0;
            awaitsSender = true;
            try (OutputStream output = Files.newOutputStream(file)) {
                int count;
                while (length < maxBytes
                        && (count = body.read(buffer, 0, (int) Math.min(buffer.length, maxBytes - length))) >= 0) {
                    output.write(buffer, 0, count);
                    length += count;
                    hasHeardSender = true;
                }
            }
            awaitsSender = false;
            return length;
        }

        private void renew(UUID ticket) {
            try {
                if (hasHeardSender || !awaitsSender) {
                    hasHeardSender = false;
                    table.touch(ticket);
                }
            } catch (DataAccessException e) {
                LOG.debug("Cannot mark an upload as busy, so another sender may take it over: {}", e.getMessage());
            }
        }

        @Override
        public void close() {
            heartbeat.cancel(false);
        }
    }
}
