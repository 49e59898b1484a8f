package dev.headwater.server.ingest;

import dev.headwater.backplane.titles.Listing;
import dev.headwater.server.media.MediaFiles;
import dev.headwater.server.store.StoredTitle;
import dev.headwater.server.store.TitleStore;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.TitleFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.UUID;
import org.springframework.stereotype.Component;

/** Verifies a stored title: reads it again, and compares it with the hashes that were taken when it was published. */
@Component
public final class Audit {
    private final TitleStore store;

    /** A file of the title, or of the store, and what is wrong with it. */
    public record Damage(String path, String fault) {}

    Audit(TitleStore store) {
        this.store = store;
    }

    /**
     * Returns the damage that is found, which is none for an intact title. It blocks while it reads the whole title.
     */
    public List<Damage> of(Listing listing) {
        UUID key = listing.storageKey();
        try (TitleStore.Reader reader = store.read(key)) {
            StoredTitle title = store.open(key);
            if (!Hashes.ofInfo(title.manifest().metainfo()).equals(listing.infoHash())) {
                throw new FormatException("its hashes are not the title's");
            }
            return check(title, reader);
        } catch (FormatException e) {
            return List.of(new Damage(store.addressOf(key, TitleStore.Part.INDEX), e.getMessage()));
        } catch (NoSuchFileException e) {
            return List.of(new Damage(String.valueOf(e.getFile()), "it is gone"));
        } catch (IOException e) {
            return List.of(
                    new Damage(store.addressOf(key, TitleStore.Part.CONTENT), "it cannot be read: " + e.getMessage()));
        }
    }

    private static List<Damage> check(StoredTitle title, TitleStore.Reader reader) throws IOException {
        Manifest manifest = title.manifest();
        Content content = new Content(title, reader);
        List<Damage> found = new ArrayList<>();
        List<TitleFile> unshared = new ArrayList<>();
        for (int index = 0; index < manifest.files().size(); index++) {
            TitleFile file = manifest.files().get(index);
            if (!manifest.isShared(index)) {
                unshared.add(file);
            } else if (content.isTruncated(file)) {
                found.add(new Damage(file.path(), "it is cut off"));
            } else {
                firstWrongByte(manifest, index, content)
                        .ifPresent(offset ->
                                found.add(new Damage(file.path(), "the piece from byte " + offset + " has changed")));
            }
        }
        if (unshared.stream().anyMatch(content::isTruncated)
                || !ManifestBuilder.fingerprint(manifest.infoHash(), manifest.entry(), unshared, content)
                        .hex()
                        .startsWith(manifest.revision())) {
            List<String> suspects = unshared.stream()
                    .filter(file -> file.length() > 0)
                    .map(TitleFile::path)
                    .toList();
            // The unshared files and the entry's name are covered by a single hash, so any of them may be the damaged
            // one.
            found.add(new Damage(suspects.isEmpty() ? "the index" : String.join(" or ", suspects), "it has changed"));
        }
        return found;
    }

    private static OptionalLong firstWrongByte(Manifest manifest, int index, Content content) throws IOException {
        PieceLayout layout = manifest.layout();
        TitleFile file = manifest.files().get(index);
        for (long offset = 0; offset < file.length(); offset += layout.pieceLength()) {
            int piece = layout.pieceAt(index, offset);
            Bytes hash = Hashes.ofPiece(layout, piece, content.read(file.path(), offset, layout.lengthOf(piece)));
            if (!hash.equals(manifest.metainfo().hashOf(piece))) {
                return OptionalLong.of(offset);
            }
        }
        return OptionalLong.empty();
    }

    private record Content(StoredTitle title, TitleStore.Reader reader) implements MediaFiles {

        boolean isTruncated(TitleFile file) {
            return startOf(file.path()) < 0 || startOf(file.path()) > reader.size() - file.length();
        }

        @Override
        public OptionalLong lengthOf(String path) {
            int index = title.manifest().indexOf(path);
            return index < 0
                    ? OptionalLong.empty()
                    : OptionalLong.of(title.manifest().files().get(index).length());
        }

        @Override
        public ByteBuffer read(String path, long offset, int length) throws IOException {
            return reader.read(startOf(path) + offset, length);
        }

        private long startOf(String path) {
            return title.offsets().get(title.manifest().indexOf(path));
        }
    }
}
