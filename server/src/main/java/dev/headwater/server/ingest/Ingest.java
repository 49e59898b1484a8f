package dev.headwater.server.ingest;

import dev.headwater.server.catalog.Catalog;
import dev.headwater.server.catalog.CatalogEntry;
import dev.headwater.server.ingest.Publication.Outcome;
import dev.headwater.server.media.Inspection;
import dev.headwater.server.media.Inspector;
import dev.headwater.server.store.MediaStore;
import dev.headwater.server.store.StoredTitle;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.TitleFile;
import dev.headwater.swarm.title.TitleId;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Publishes a title: receive, inspect, hash, make durable, and only then enter it in the catalog. */
@Component
public final class Ingest {
    private static final Logger LOG = LoggerFactory.getLogger(Ingest.class);

    private final MediaStore store;
    private final Catalog catalog;

    Ingest(MediaStore store, Catalog catalog) {
        this.store = store;
        this.catalog = catalog;
    }

    /**
     * Blocks until the archive has ended. Bad media throws {@link FormatException}.
     *
     * @param entry the path that a player opens, or null to have it found
     */
    public Publication publish(TitleId id, @Nullable String entry, InputStream tarArchive) throws IOException {
        UUID key = store.begin();
        Prepared prepared = null;
        try {
            prepared = prepare(id, entry, tarArchive, key);
        } finally {
            if (prepared == null) {
                store.settle(key, false);
            }
        }
        // If this throws, the row may or may not exist. The folder stays unsettled, for the next start to decide.
        CatalogEntry title = catalog.addIfAbsent(prepared.manifest(), key);
        boolean created = title.listing().storageKey().equals(key);
        store.settle(key, created);
        if (created) {
            LOG.info("Published {}: {} bytes in {} files", id, title.bytes(), title.files());
            return new Publication(Outcome.CREATED, title, prepared.warnings());
        }
        boolean same = title.revision().equals(prepared.manifest().revision());
        return new Publication(same ? Outcome.UNCHANGED : Outcome.CONFLICT, title, prepared.warnings());
    }

    private Prepared prepare(TitleId id, @Nullable String entry, InputStream tarArchive, UUID key) throws IOException {
        try (FileChannel content = FileChannel.open(
                store.contentOf(key),
                StandardOpenOption.CREATE_NEW,
                StandardOpenOption.READ,
                StandardOpenOption.WRITE)) {
            ReceivedFiles received = ReceivedFiles.from(tarArchive, content);
            List<TitleFile> files = received.all();
            String chosen = entry != null
                    ? TitlePath.normalize(entry)
                    : Inspector.findEntry(
                            received, files.stream().map(TitleFile::path).toList());
            Inspection inspection = Inspector.inspect(received, chosen);
            Manifest manifest = ManifestBuilder.build(id, received, files, inspection);
            store.finish(
                    key,
                    new StoredTitle(
                            manifest,
                            manifest.files().stream()
                                    .map(file -> received.offsetOf(file.path()))
                                    .toList()));
            return new Prepared(manifest, inspection.warnings());
        }
    }

    private record Prepared(Manifest manifest, List<String> warnings) {}
}
