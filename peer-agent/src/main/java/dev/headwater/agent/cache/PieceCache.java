package dev.headwater.agent.cache;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.TitleId;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;

/**
 * The agent's cache of pieces and briefings (title metadata), for all titles. Pieces are stored on disk. The latest
 * also stay in memory, because they are about to be played and uploaded, and because memory is the only place for them
 * when the disk is full.
 */
public final class PieceCache implements Store {
    private static final int MAX_MEMORY_BYTES = 2 * PieceLayout.MAX_PIECE_LENGTH;
    /**
     * How much stays in memory while the disk is working. Pieces that stayed longer would survive a young garbage
     * collection, and only a full one could then free them.
     */
    private static final int TARGET_MEMORY_BYTES = 512 << 10;

    private final DiskCache disk;
    private final PackStore packs;
    private final Map<PieceId, Bytes> recent = new LinkedHashMap<>(16, 0.75f, true);
    private final Map<String, Shelf> openShelves = new HashMap<>();
    private long recentBytes;

    public PieceCache(DiskCache disk) {
        this.disk = disk;
        this.packs = new PackStore(disk, this::reportIfLost);
    }

    @Override
    public Shelf open(Manifest manifest, IntConsumer onLost) {
        Shelf shelf = new Shelf(manifest, onLost);
        openShelves.put(shelf.infoHash, shelf);
        return shelf;
    }

    @Override
    public CompletableFuture<Optional<Bytes>> briefing(TitleId id) {
        return disk.get(briefingName(id));
    }

    @Override
    public void keepBriefing(TitleId id, Bytes briefing) {
        disk.put(briefingName(id), briefing);
    }

    @Override
    public void purge(Manifest manifest) {
        disk.remove(briefingName(manifest.id()));
        String infoHash = manifest.infoHash().toString();
        packs.removeAll(infoHash);
        recent.keySet().stream()
                .filter(id -> id.infoHash().equals(infoHash))
                .toList()
                .forEach(this::dropFromMemory);
    }

    private static String briefingName(TitleId id) {
        return id + ".title";
    }

    private void keepInMemory(PieceId id, Bytes content) {
        if (recent.put(id, content) == null) {
            recentBytes += content.length();
        }
        long targetBytes = disk.usableBytes() < MAX_MEMORY_BYTES
                ? MAX_MEMORY_BYTES
                : Math.max(TARGET_MEMORY_BYTES, 2 * content.length());
        List<PieceId> dropped = new ArrayList<>();
        for (Iterator<Map.Entry<PieceId, Bytes>> oldest = recent.entrySet().iterator();
                recentBytes > targetBytes && oldest.hasNext(); ) {
            Map.Entry<PieceId, Bytes> piece = oldest.next();
            // A piece that is not on disk stays until memory is at its limit. The newest always stays, because it is
            // about to be read again.
            if (!piece.getKey().equals(id) && (recentBytes > MAX_MEMORY_BYTES || packs.contains(piece.getKey()))) {
                dropped.add(piece.getKey());
                recentBytes -= piece.getValue().length();
                oldest.remove();
            }
        }
        dropped.forEach(this::reportIfLost);
    }

    private void dropFromMemory(PieceId id) {
        Bytes content = recent.remove(id);
        recentBytes -= content == null ? 0 : content.length();
    }

    private boolean contains(PieceId id) {
        return packs.contains(id) || recent.containsKey(id);
    }

    private void reportIfLost(PieceId id) {
        Shelf shelf = openShelves.get(id.infoHash());
        if (shelf != null && !contains(id)) {
            shelf.onLost.accept(id.piece());
        }
    }

    /**
     * One title's cached pieces. A piece that is read from disk is verified again: against its hash the first time
     * after a start, and from then on by a CRC-32C, which also detects damage and is much cheaper.
     */
    public final class Shelf implements Store.Shelf {
        private final Manifest manifest;
        private final String infoHash;
        private final String briefing;
        private final IntConsumer onLost;
        private final BitSet hasChecksum = new BitSet();
        private final int[] checksums;

        private Shelf(Manifest manifest, IntConsumer onLost) {
            this.manifest = manifest;
            this.infoHash = manifest.infoHash().toString();
            this.briefing = briefingName(manifest.id());
            this.onLost = onLost;
            this.checksums = new int[manifest.layout().pieceCount()];
        }

        @Override
        public BitSet held() {
            BitSet held = new BitSet();
            IntStream.range(0, manifest.layout().pieceCount())
                    .filter(this::holds)
                    .forEach(held::set);
            return held;
        }

        @Override
        public boolean holds(int piece) {
            return contains(idOf(piece));
        }

        @Override
        public CompletableFuture<?> put(int piece, Bytes content) {
            recordChecksum(piece, content);
            keepInMemory(idOf(piece), content);
            return packs.put(idOf(piece), content);
        }

        /**
         * Marks a piece as recently used. Uploads do not count as use, because new peers would then keep old pieces
         * cached at the expense of those about to be played. The briefing is marked last, so that it is evicted after
         * the pieces, which are useless without it.
         */
        @Override
        public void markPlayed(int piece) {
            packs.touch(idOf(piece));
            disk.touch(briefing);
        }

        @Override
        public CompletableFuture<Optional<Bytes>> get(int piece) {
            PieceId id = idOf(piece);
            Bytes content = recent.get(id);
            if (content != null) {
                return CompletableFuture.completedFuture(Optional.of(content));
            }
            return packs.get(id).thenApply(read -> {
                Optional<Bytes> intact = read.filter(bytes -> isIntact(piece, bytes));
                if (intact.isPresent()) {
                    keepInMemory(id, intact.get());
                } else if (!recent.containsKey(id)) {
                    packs.removeCorrupt(id);
                    onLost.accept(piece);
                }
                return intact.or(() -> Optional.ofNullable(recent.get(id)));
            });
        }

        /** Allows a third of the cache's size, so that no piece is evicted before it is played. */
        @Override
        public int roomAhead() {
            long bytes = Math.max(MAX_MEMORY_BYTES, disk.usableBytes()) / 3;
            return (int)
                    Math.min(PieceLayout.MAX_PIECES, bytes / manifest.layout().pieceLength());
        }

        @Override
        public void close() {
            openShelves.remove(infoHash, this);
        }

        private boolean isIntact(int piece, Bytes content) {
            if (hasChecksum.get(piece)) {
                return content.length() == manifest.layout().lengthOf(piece) && checksums[piece] == checksumOf(content);
            }
            boolean isIntact = Hashes.isGenuine(manifest.metainfo(), piece, content);
            if (isIntact) {
                recordChecksum(piece, content);
            }
            return isIntact;
        }

        private void recordChecksum(int piece, Bytes content) {
            checksums[piece] = checksumOf(content);
            hasChecksum.set(piece);
        }

        private static int checksumOf(Bytes content) {
            CRC32C checksum = new CRC32C();
            content.lendTo(checksum::update);
            return (int) checksum.getValue();
        }

        private PieceId idOf(int piece) {
            return new PieceId(infoHash, piece);
        }
    }
}
