package dev.headwater.server.ingest;

import dev.headwater.netty.internal.CriticalTasks;
import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Resumable uploads on one server's disk.
 *
 * <p>An unfinished upload is one file, {@code ID+DIGEST+RANDOM}, named for its title and the digest of its list of
 * files. So neither the publisher nor the server has to keep any other state between two attempts, and publishing the
 * upload is a hard link.
 */
public final class Uploads implements ResumableUploads, AutoCloseable {

    private static final Logger LOG = LoggerFactory.getLogger(Uploads.class);

    private final Path folder;
    private final Map<Path, DiskUpload> open = new ConcurrentHashMap<>();
    private final ExecutorService background = Executors.newCachedThreadPool(task -> new Thread(task, "upload"));
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "upload-expiry"));

    /**
     * Permission to continue an upload.
     *
     * @param offset how many of its bytes the server has
     * @param crc32c the checksum of those bytes, which the sender compares with its own files
     */
    public record Claim(UUID ticket, long offset, long crc32c) {}

    /** Thrown when a ticket was never issued, or its upload has ended or has been claimed again. */
    public static final class StaleTicket extends RuntimeException {
        StaleTicket() {
            super("no upload has that ticket now; declare the files again to get one");
        }
    }

    public Uploads(Path mediaFolder) throws IOException {
        this.folder = Files.createDirectories(mediaFolder.resolve("uploads/v1"));
        timer.scheduleWithFixedDelay(CriticalTasks.repeated(this::expire), 0, 1, TimeUnit.HOURS);
    }

    @Override
    public Claim claim(Declaration declaration) throws IOException, InterruptedException {
        String prefix = declaration.hints().id() + "+" + declaration.layoutDigest() + "+";
        for (Path earlier : filesWithPrefix(prefix)) {
            Optional<Claim> claim = upload(earlier, declaration).claim(declaration.hints());
            if (claim.isPresent()) {
                return claim.get();
            }
        }
        declaration.requireRoomIn(folder);
        Optional<Claim> claim =
                upload(folder.resolve(prefix + UUID.randomUUID()), declaration).claim(declaration.hints());
        // Another sender may have found and claimed the new file first.
        return claim.isPresent() ? claim.get() : claim(declaration);
    }

    @Override
    public Optional<Publication> receive(UUID ticket, long offset, InputStream body, Ingest ingest) throws IOException {
        DiskUpload upload = withTicket(ticket);
        if (!upload.receive(ticket, offset, body)) {
            return Optional.empty();
        }
        boolean decided = false;
        try {
            Publication publication = upload.publishBy(ingest);
            decided = true;
            discardIdle(filesWithPrefix(publication.title().listing().id() + "+"));
            return Optional.of(publication);
        } catch (FormatException refusal) {
            decided = true;
            throw refusal;
        } finally {
            // After a failure of the store or the database the file stays, and the next claim opens it again.
            upload.close();
            if (decided) {
                upload.discard();
            }
            open.remove(upload.path());
        }
    }

    @Override
    public void abandon(UUID ticket) throws IOException {
        DiskUpload upload = withTicket(ticket);
        upload.abandon(ticket);
        open.remove(upload.path());
    }

    @Override
    public void close() throws IOException {
        timer.shutdownNow();
        background.shutdown();
        for (DiskUpload upload : open.values()) {
            upload.close();
        }
    }

    void expire() {
        long oldest = Instant.now().minus(UploadRules.RETENTION).toEpochMilli();
        try {
            discardIdle(filesWithPrefix("").stream()
                    .filter(file -> file.toFile().lastModified() < oldest)
                    .toList());
        } catch (IOException e) {
            LOG.warn("Cannot remove expired uploads: {}", e.toString());
        }
    }

    private synchronized DiskUpload upload(Path file, Declaration declaration) throws IOException {
        DiskUpload upload = open.get(file);
        if (upload == null) {
            upload = new DiskUpload(new PartialContent(file, declaration.files(), background), declaration);
            open.put(file, upload);
        }
        return upload;
    }

    private DiskUpload withTicket(UUID ticket) {
        return open.values().stream()
                .filter(upload -> upload.hasTicket(ticket))
                .findFirst()
                .orElseThrow(StaleTicket::new);
    }

    private synchronized void discardIdle(List<Path> files) throws IOException {
        for (Path file : files) {
            DiskUpload upload = open.get(file);
            if (upload == null) {
                Files.deleteIfExists(file);
            } else if (upload.discardIfIdle()) {
                open.remove(file);
            }
        }
    }

    /** Lists the upload files whose names have a prefix, longest file first. */
    private List<Path> filesWithPrefix(String prefix) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            Map<Path, Long> lengths = files.filter(
                            file -> file.getFileName().toString().startsWith(prefix))
                    .collect(Collectors.toMap(
                            Function.identity(), file -> file.toFile().length()));
            return lengths.entrySet().stream()
                    .sorted(Map.Entry.<Path, Long>comparingByValue().reversed())
                    .map(Map.Entry::getKey)
                    .toList();
        }
    }
}
