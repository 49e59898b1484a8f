package dev.headwater.server.ingest;

import dev.headwater.server.catalog.Catalog;
import dev.headwater.server.catalog.CatalogEntry;
import dev.headwater.server.ingest.Publication.Outcome;
import dev.headwater.server.media.Inspection;
import dev.headwater.server.media.Inspector;
import dev.headwater.server.store.StoredTitle;
import dev.headwater.server.store.TitleStore;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.TitleFile;
import dev.headwater.swarm.title.TitleId;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/**
 * Publishes titles. It receives the files, hashes and inspects them, stores them durably, and only then adds the title
 * to the catalog.
 */
@Component
public final class Ingest {
    private static final Logger LOG = LoggerFactory.getLogger(Ingest.class);

    private final TitleStore store;
    private final Catalog catalog;
    private final HeapPermits inspections = new HeapPermits(Runtime.getRuntime().maxMemory());
    /** An archive's list of files stays in memory from its first file until the title is in the catalog. */
    private final HeapPermits longFileLists =
            new HeapPermits(Runtime.getRuntime().maxMemory());

    Ingest(TitleStore store, Catalog catalog) {
        this.store = store;
        this.catalog = catalog;
    }

    /** Like {@link #publish(Declaration.Hints, InputStream)}, for media whose duration can be read from its files. */
    public Publication publish(TitleId id, @Nullable String entry, InputStream tarArchive) throws IOException {
        return publish(new Declaration.Hints(id, entry, OptionalLong.empty()), tarArchive);
    }

    /**
     * Publishes the files of a tar archive, and blocks until it has ended. Bad media throws {@link FormatException}.
     */
    public Publication publish(Declaration.Hints hints, InputStream tarArchive) throws IOException {
        try (HeapPermits.Permit fileListPermit = longFileLists.permit()) {
            return publish(hints, tarArchive, fileListPermit);
        }
    }

    private Publication publish(Declaration.Hints hints, InputStream tarArchive, HeapPermits.Permit fileListPermit)
            throws IOException {
        return commit(hints, key -> {
            try (FileChannel content = FileChannel.open(
                    store.contentOf(key),
                    StandardOpenOption.CREATE_NEW,
                    StandardOpenOption.READ,
                    StandardOpenOption.WRITE)) {
                ReceivedFiles received = TarArchive.unpack(tarArchive, content, fileListPermit);
                return prepare(hints, received, new PieceHashes(received, received.all()));
            }
        });
    }

    /**
     * Publishes a complete upload. Its file is hard-linked into the store, so a failure here does not lose the upload.
     */
    Publication publish(Declaration.Hints hints, PartialContent content) throws IOException {
        Prepared prepared = prepare(hints, content.files(), content.hashes());
        return commit(hints, key -> {
            try {
                Files.createLink(store.contentOf(key), content.path());
            } catch (FileSystemException | UnsupportedOperationException linksUnsupported) {
                Files.copy(content.path(), store.contentOf(key));
            }
            return prepared;
        });
    }

    /**
     * Repeats the answer for an upload that was already published under this storage key, if that title still exists.
     */
    Optional<Publication> findPublished(TitleId id, UUID storageKey) {
        return catalog.find(id)
                .filter(title -> title.listing().storageKey().equals(storageKey))
                .map(title -> new Publication(Outcome.UNCHANGED, title, List.of()));
    }

    private Publication commit(Declaration.Hints hints, Preparation preparation) throws IOException {
        UUID key = store.begin();
        Prepared prepared;
        boolean stored = false;
        try {
            prepared = preparation.putContentAt(key);
            store.finish(key, prepared.title());
            stored = true;
        } finally {
            if (!stored) {
                store.settle(key, false);
            }
        }
        Manifest manifest = prepared.title().manifest();
        // If this throws, the row may or may not exist. The title keeps its marker, and OrphanCleaner decides later.
        CatalogEntry title = catalog.addIfAbsent(manifest, key, hints.isPrivate());
        boolean created = title.listing().storageKey().equals(key);
        store.settle(key, created);
        if (created) {
            LOG.info("Published {}: {} bytes in {} files", manifest.id(), title.bytes(), title.files());
            return new Publication(Outcome.CREATED, title, prepared.warnings());
        }
        boolean same = title.revision().equals(manifest.revision());
        if (same && title.listing().isPrivate() != hints.isPrivate()) {
            return new Publication(Outcome.OTHER_ACCESS, title, prepared.warnings());
        }
        return new Publication(same ? Outcome.UNCHANGED : Outcome.CONFLICT, title, prepared.warnings());
    }

    /** Inspects as many titles at once as the heap has room for. Hashing needs little memory, and comes first. */
    private Prepared prepare(Declaration.Hints hints, ReceivedFiles received, PieceHashes hashes) throws IOException {
        hashes.hashUpTo(Long.MAX_VALUE);
        try (HeapPermits.Permit inspection = inspections.permit()) {
            inspection.take();
            return describe(hints, received, inspect(hints, received), hashes);
        }
    }

    private static Inspection inspect(Declaration.Hints hints, ReceivedFiles received) throws IOException {
        String entry = hints.entry();
        return Inspector.inspectAll(
                received,
                received.all().stream().map(TitleFile::path).toList(),
                entry == null ? null : TitlePath.normalize(entry),
                path -> hints.durationMillis());
    }

    private static Prepared describe(
            Declaration.Hints hints, ReceivedFiles received, Inspection inspection, PieceHashes hashes)
            throws IOException {
        Manifest manifest = ManifestBuilder.build(hints.id(), received, received.all(), inspection, hashes);
        List<Long> offsets = manifest.files().stream()
                .map(file -> received.offsetOf(file.path()))
                .toList();
        return new Prepared(
                new StoredTitle(manifest, offsets),
                Stream.concat(hints.warnings().stream(), inspection.warnings().stream())
                        .toList());
    }

    private interface Preparation {
        Prepared putContentAt(UUID key) throws IOException;
    }

    private record Prepared(StoredTitle title, List<String> warnings) {}
}
