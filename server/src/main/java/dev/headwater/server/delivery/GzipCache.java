package dev.headwater.server.delivery;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.headwater.server.internal.DeliveryThreads;
import dev.headwater.server.internal.Futures;
import dev.headwater.server.internal.egress.OpenFileCache;
import dev.headwater.server.internal.http.ContentCoding;
import dev.headwater.server.internal.titles.OpenTitle;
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
final class GzipCache {
    private static final long MAX_HEAP_BYTES = 16 << 20;
    private static final int BYTES_PER_ENTRY = 200;

    /** A longer file is sent uncompressed, because compressing it would take too much of the heap. */
    private static final long MAX_FILE_BYTES = 8 << 20;

    private static final Set<String> TEXT_TYPES = Set.of(
            "application/vnd.apple.mpegurl",
            "application/dash+xml",
            "text/vtt",
            "application/ttml+xml",
            "application/x-subrip",
            "application/json");

    private final TitleStore store;
    private final OpenFileCache files;
    private final AsyncCache<Key, Bytes> copies = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(MAX_HEAP_BYTES)
            .weigher((Key key, Bytes copy) -> BYTES_PER_ENTRY + copy.length())
            .buildAsync();

    private record Key(UUID title, int file) {}

    GzipCache(TitleStore store, OpenFileCache files) {
        this.store = store;
        this.files = files;
    }

    /** Every response for a file that could be compressed needs {@code Vary}, even one that is not compressed. */
    static void setVaryIfCompressible(HttpHeaders response, ServedFile file) {
        if (isCompressible(file)) {
            ContentCoding.setVary(response);
        }
    }

    private static boolean isCompressible(ServedFile file) {
        return TEXT_TYPES.contains(file.contentType()) && file.length() > 0 && file.length() <= MAX_FILE_BYTES;
    }

    /** A range request is never compressed, because agents and web seed clients expect offsets into the original. */
    static boolean shouldCompress(HttpHeaders request, ServedFile file) {
        return isCompressible(file) && !request.contains("Range") && ContentCoding.isAccepted("gzip", request);
    }

    /**
     * Returns the gzipped file. The result is empty if that is no shorter than the original, or if the file cannot be
     * read. In that case the caller sends the original, which meets the same failure and reports it.
     */
    Mono<Bytes> gzipped(OpenTitle title, int file) {
        int length = (int) title.served(file).length();
        CompletableFuture<Bytes> copy = copies.get(
                new Key(title.listing().storageKey(), file),
                (key, unused) -> borrowAndCompress(key.title(), title.offsetOf(file), length, new ArrayList<>())
                        .exceptionally(failure -> null));
        return Futures.toMono(copy).filter(compressed -> compressed.length() < length);
    }

    /** Borrows the file from the store span by span, without blocking a thread on a bucket, and then compresses it. */
    private CompletableFuture<Bytes> borrowAndCompress(
            UUID key, long offset, long length, List<TitleStore.Span> spans) {
        if (length == 0) {
            return DeliveryThreads.ENCODING.submit(() -> gzip(spans));
        }
        return store.lend(key, offset, length).thenCompose(span -> {
            spans.add(span);
            return borrowAndCompress(key, offset + span.length(), length - span.length(), spans)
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
