package dev.headwater.server.delivery;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.headwater.server.delivery.OpenTitles.OpenTitle;
import dev.headwater.server.internal.Futures;
import dev.headwater.server.store.TitleStore;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.ServedFile;
import io.netty.handler.codec.http.HttpHeaders;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/**
 * Gzipped copies of playlists, manifests and subtitles (RFC 8216, 6.2.1). A long film's playlist shrinks to a tenth,
 * and a player reads it before its first frame. Each copy is made once, and the most used are kept in memory.
 */
@Component
final class CompressedFiles {
    private static final long MAX_HEAP_BYTES = 16 << 20;
    private static final int BYTES_PER_ENTRY = 200;

    /** A longer file is sent as it is, since making its copy would take too much of the heap. */
    private static final long LONGEST_FILE_BYTES = 8 << 20;

    private static final Set<String> TEXT_TYPES = Set.of(
            "application/vnd.apple.mpegurl",
            "application/dash+xml",
            "text/vtt",
            "application/ttml+xml",
            "application/x-subrip",
            "application/json");

    private final TitleStore store;
    private final OpenFiles files;
    private final AsyncCache<Key, Bytes> copies = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(MAX_HEAP_BYTES)
            .weigher((Key key, Bytes copy) -> BYTES_PER_ENTRY + copy.length())
            .buildAsync();

    private record Key(UUID title, int file) {}

    CompressedFiles(TitleStore store, OpenFiles files) {
        this.store = store;
        this.files = files;
    }

    /** Whether the answer for a file depends on {@code Accept-Encoding}, which {@code Vary} must then say. */
    static boolean isCompressible(ServedFile file) {
        return TEXT_TYPES.contains(file.contentType()) && file.length() > 0 && file.length() <= LONGEST_FILE_BYTES;
    }

    /** A range counts in the published bytes, as agents and web seeds expect, so it is never compressed. */
    static boolean isWanted(HttpHeaders request, ServedFile file) {
        return isCompressible(file) && !request.contains("Range") && ContentCoding.isAccepted("gzip", request);
    }

    /**
     * Empty if the copy is no shorter than the file, or cannot be made just now. Sending the file as it is then meets
     * the same failure, and reports it.
     */
    Mono<Bytes> gzipped(OpenTitle title, int file) {
        int length = (int) title.served(file).length();
        CompletableFuture<Bytes> copy = copies.get(
                new Key(title.listing().storageKey(), file),
                (key, unused) -> lend(key.title(), title.offsetOf(file), length, new ArrayList<>())
                        .exceptionally(failure -> null));
        return Futures.toMono(copy).filter(packed -> packed.length() < length);
    }

    /** Borrows the file span by span, and then compresses it. No thread waits for a bucket meanwhile. */
    private CompletableFuture<Bytes> lend(UUID key, long offset, long length, List<TitleStore.Span> lent) {
        if (length == 0) {
            return DeliveryThreads.ENCODING.submit(() -> gzip(lent));
        }
        return store.lend(key, offset, length).thenCompose(span -> {
            lent.add(span);
            return lend(key, offset + span.length(), length - span.length(), lent)
                    .whenComplete((copy, failure) -> span.release().run());
        });
    }

    private Bytes gzip(List<TitleStore.Span> spans) throws IOException {
        ByteArrayOutputStream whole = new ByteArrayOutputStream();
        for (TitleStore.Span span : spans) {
            whole.write(
                    files.read(span.file(), span.offset(), (int) span.length()).array());
        }
        return Bytes.adopt(ContentCoding.gzip(whole.toByteArray()));
    }
}
