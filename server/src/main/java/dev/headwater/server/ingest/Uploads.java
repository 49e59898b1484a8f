package dev.headwater.server.ingest;

import dev.headwater.netty.internal.CriticalTasks;
import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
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
 * The uploads on one server's disk. Each is one file, {@code ID+DIGEST+RANDOM}, whose name says which title and which
 * list of files it is for. So a publisher keeps nothing between two tries, and the server nothing but the file.
 */
public final class Uploads implements ResumableUploads, AutoCloseable {
    static final Duration KEPT_FOR = Duration.ofHours(24);

    private static final Logger LOG = LoggerFactory.getLogger(Uploads.class);

    private final Path folder;
    private final Map<Path, Upload> open = new ConcurrentHashMap<>();
    private final ExecutorService background = Executors.newCachedThreadPool(task -> new Thread(task, "upload"));
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "upload-expiry"));

    /**
     * The right to go on with an upload.
     *
     * @param offset how many of its bytes are here
     * @param crc32c of those bytes, by which the sender tells whether they are its own
     */
    public record Claim(UUID ticket, long offset, long crc32c) {}

    /** The ticket was never given, or its upload has ended or been claimed again. */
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
        for (Path earlier : filesStarting(prefix)) {
            Optional<Claim> claim = upload(earlier, declaration).claim(declaration.hints());
            if (claim.isPresent()) {
                return claim.get();
            }
        }
        declaration.requireRoomIn(folder);
        Optional<Claim> claim =
                upload(folder.resolve(prefix + UUID.randomUUID()), declaration).claim(declaration.hints());
        // A rival may have found the new file first.
        return claim.isPresent() ? claim.get() : claim(declaration);
    }

    @Override
    public Optional<Publication> receive(UUID ticket, long offset, InputStream body, Ingest ingest) throws IOException {
        Upload upload = holding(ticket);
        if (!upload.receive(ticket, offset, body)) {
            return Optional.empty();
        }
        boolean decided = false;
        try {
            Publication publication = upload.publishBy(ingest);
            decided = true;
            discardIdle(filesStarting(publication.title().listing().id() + "+"));
            return Optional.of(publication);
        } catch (FormatException refusal) {
            decided = true;
            throw refusal;
        } finally {
            // What is left is read from the disk again by the next claim.
            upload.close();
            if (decided) {
                upload.discard();
            }
            open.remove(upload.path());
        }
    }

    @Override
    public void abandon(UUID ticket) throws IOException {
        Upload upload = holding(ticket);
        upload.abandon(ticket);
        open.remove(upload.path());
    }

    @Override
    public void close() throws IOException {
        timer.shutdownNow();
        background.shutdown();
        for (Upload upload : open.values()) {
            upload.close();
        }
    }

    void expire() {
        long oldest = Instant.now().minus(KEPT_FOR).toEpochMilli();
        try {
            discardIdle(filesStarting("").stream()
                    .filter(file -> file.toFile().lastModified() < oldest)
                    .toList());
        } catch (IOException e) {
            LOG.warn("Cannot remove the uploads that were given up: {}", e.toString());
        }
    }

    private synchronized Upload upload(Path file, Declaration declaration) throws IOException {
        Upload upload = open.get(file);
        if (upload == null) {
            upload = new Upload(new PartialContent(file, declaration.files(), background), declaration);
            open.put(file, upload);
        }
        return upload;
    }

    private Upload holding(UUID ticket) {
        return open.values().stream()
                .filter(upload -> upload.honours(ticket))
                .findFirst()
                .orElseThrow(StaleTicket::new);
    }

    private synchronized void discardIdle(List<Path> files) throws IOException {
        for (Path file : files) {
            Upload upload = open.get(file);
            if (upload == null) {
                Files.deleteIfExists(file);
            } else if (upload.discardIfIdle()) {
                open.remove(file);
            }
        }
    }

    /** The longest first. */
    private List<Path> filesStarting(String prefix) throws IOException {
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
