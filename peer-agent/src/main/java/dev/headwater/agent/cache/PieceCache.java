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
 * What the agent keeps of all its titles. The latest pieces also stay in memory: they are about to be played and
 * uploaded, and with a full disk they have nowhere else to be.
 */
public final class PieceCache implements Store {
    private static final int MEMORY_BYTES = 2 * PieceLayout.MAX_PIECE_LENGTH;
    /** While the disk works. Pieces that stay longer outlive a young collection, and then cost a full one. */
    private static final int SPARING_BYTES = 512 << 10;

    private final DiskCache disk;
    private final Packs packs;
    private final Map<PieceId, Bytes> recent = new LinkedHashMap<>(16, 0.75f, true);
    private final Map<String, Shelf> openShelves = new HashMap<>();
    private long recentBytes;

    public PieceCache(DiskCache disk) {
        this.disk = disk;
        this.packs = new Packs(disk, this::reportIfGone);
    }

    @Override
    public Shelf open(Manifest manifest, IntConsumer onLost) {
        Shelf shelf = new Shelf(manifest, onLost);
        openShelves.put(shelf.swarm, shelf);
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
        String swarm = manifest.infoHash().toString();
        packs.removeAll(swarm);
        recent.keySet().stream().filter(id -> id.swarm().equals(swarm)).toList().forEach(this::forget);
    }

    private static String briefingName(TitleId id) {
        return id + ".title";
    }

    private void remember(PieceId id, Bytes content) {
        if (recent.put(id, content) == null) {
            recentBytes += content.length();
        }
        long sparing = disk.usableBytes() < MEMORY_BYTES ? MEMORY_BYTES : Math.max(SPARING_BYTES, 2 * content.length());
        List<PieceId> dropped = new ArrayList<>();
        for (Iterator<Map.Entry<PieceId, Bytes>> oldest = recent.entrySet().iterator();
                recentBytes > sparing && oldest.hasNext(); ) {
            Map.Entry<PieceId, Bytes> piece = oldest.next();
            // One that the disk had no room for stays as long as it may. The newest is about to be read again.
            if (!piece.getKey().equals(id) && (recentBytes > MEMORY_BYTES || packs.contains(piece.getKey()))) {
                dropped.add(piece.getKey());
                recentBytes -= piece.getValue().length();
                oldest.remove();
            }
        }
        dropped.forEach(this::reportIfGone);
    }

    private void forget(PieceId id) {
        Bytes content = recent.remove(id);
        recentBytes -= content == null ? 0 : content.length();
    }

    private boolean contains(PieceId id) {
        return packs.contains(id) || recent.containsKey(id);
    }

    private void reportIfGone(PieceId id) {
        Shelf shelf = openShelves.get(id.swarm());
        if (shelf != null && !contains(id)) {
            shelf.onLost.accept(id.piece());
        }
    }

    /**
     * One title's pieces. What comes from the disk is checked again: against its hash the first time, and from then on
     * by a checksum, which finds damage as well and is much cheaper.
     */
    public final class Shelf implements Store.Shelf {
        private final Manifest manifest;
        private final String swarm;
        private final String briefing;
        private final IntConsumer onLost;
        private final BitSet isSummed = new BitSet();
        private final int[] checksums;

        private Shelf(Manifest manifest, IntConsumer onLost) {
            this.manifest = manifest;
            this.swarm = manifest.infoHash().toString();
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
            vouchFor(piece, content);
            remember(idOf(piece), content);
            return packs.put(idOf(piece), content);
        }

        /**
         * An upload is no such use, or newcomers would keep old pieces at the cost of those about to be played. The
         * briefing outlasts the pieces, which are of no use without it.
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
                Optional<Bytes> genuine = read.filter(bytes -> isGenuine(piece, bytes));
                if (genuine.isPresent()) {
                    remember(id, genuine.get());
                } else if (!recent.containsKey(id)) {
                    packs.removeSpoiled(id);
                    onLost.accept(piece);
                }
                return genuine.or(() -> Optional.ofNullable(recent.get(id)));
            });
        }

        /** A third of the room, so that none is pushed out before it is played. */
        @Override
        public int roomAhead() {
            long bytes = Math.max(MEMORY_BYTES, disk.usableBytes()) / 3;
            return (int)
                    Math.min(PieceLayout.MAX_PIECES, bytes / manifest.layout().pieceLength());
        }

        @Override
        public void close() {
            openShelves.remove(swarm, this);
        }

        private boolean isGenuine(int piece, Bytes content) {
            if (isSummed.get(piece)) {
                return content.length() == manifest.layout().lengthOf(piece) && checksums[piece] == checksumOf(content);
            }
            boolean isGenuine = Hashes.isGenuine(manifest.metainfo(), piece, content);
            if (isGenuine) {
                vouchFor(piece, content);
            }
            return isGenuine;
        }

        private void vouchFor(int piece, Bytes content) {
            checksums[piece] = checksumOf(content);
            isSummed.set(piece);
        }

        private static int checksumOf(Bytes content) {
            CRC32C checksum = new CRC32C();
            content.lendTo(checksum::update);
            return (int) checksum.getValue();
        }

        private PieceId idOf(int piece) {
            return new PieceId(swarm, piece);
        }
    }
}
