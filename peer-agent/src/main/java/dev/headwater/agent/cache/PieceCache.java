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

    private static final String PIECE = ".piece";

    private final DiskCache disk;
    private final Map<String, Bytes> recent = new LinkedHashMap<>(16, 0.75f, true);
    private final Map<String, Shelf> openShelves = new HashMap<>();
    private long recentBytes;

    public PieceCache(DiskCache disk) {
        this.disk = disk;
        disk.onEviction(this::reportIfGone);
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
        Shelf shelf = new Shelf(manifest, piece -> {});
        shelf.held().stream().mapToObj(shelf::nameOf).forEach(this::remove);
    }

    private static String briefingName(TitleId id) {
        return id + ".title";
    }

    private void remember(String name, Bytes content) {
        if (recent.put(name, content) == null) {
            recentBytes += content.length();
        }
        long sparing = disk.usableBytes() < MEMORY_BYTES ? MEMORY_BYTES : Math.max(SPARING_BYTES, 2 * content.length());
        List<String> dropped = new ArrayList<>();
        for (Iterator<Map.Entry<String, Bytes>> oldest = recent.entrySet().iterator();
                recentBytes > sparing && oldest.hasNext(); ) {
            Map.Entry<String, Bytes> piece = oldest.next();
            // One that the disk had no room for stays as long as it may.
            if (recentBytes > MEMORY_BYTES || disk.contains(piece.getKey())) {
                dropped.add(piece.getKey());
                recentBytes -= piece.getValue().length();
                oldest.remove();
            }
        }
        dropped.forEach(this::reportIfGone);
    }

    private void forget(String name) {
        Bytes content = recent.remove(name);
        recentBytes -= content == null ? 0 : content.length();
    }

    private void remove(String name) {
        forget(name);
        disk.remove(name);
    }

    private boolean contains(String name) {
        return recent.containsKey(name) || disk.contains(name);
    }

    private void reportIfGone(String name) {
        int dash = name.indexOf('-');
        Shelf shelf = dash > 0 && name.endsWith(PIECE) ? openShelves.get(name.substring(0, dash)) : null;
        if (shelf != null && !contains(name)) {
            shelf.onLost.accept(Integer.parseInt(name, dash + 1, name.length() - PIECE.length(), 10));
        }
    }

    /**
     * One title's pieces. What comes from the disk is checked again: against its hash the first time, and from then on
     * by a checksum, which finds damage as well and is much cheaper.
     */
    public final class Shelf implements Store.Shelf {
        private final Manifest manifest;
        private final String swarm;
        private final IntConsumer onLost;
        private final BitSet isSummed = new BitSet();
        private final int[] checksums;

        private Shelf(Manifest manifest, IntConsumer onLost) {
            this.manifest = manifest;
            this.swarm = manifest.infoHash().toString();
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
            return contains(nameOf(piece));
        }

        @Override
        public CompletableFuture<?> put(int piece, Bytes content) {
            String name = nameOf(piece);
            vouchFor(piece, content);
            remember(name, content);
            return disk.put(name, content);
        }

        /**
         * An upload is no such use, or newcomers would keep old pieces at the cost of those about to be played. The
         * briefing outlasts the pieces, which are of no use without it.
         */
        @Override
        public void markPlayed(int piece) {
            disk.touch(nameOf(piece));
            disk.touch(briefingName(manifest.id()));
        }

        @Override
        public CompletableFuture<Optional<Bytes>> get(int piece) {
            String name = nameOf(piece);
            Bytes content = recent.get(name);
            if (content != null) {
                return CompletableFuture.completedFuture(Optional.of(content));
            }
            return disk.get(name).thenApply(read -> {
                Optional<Bytes> genuine = read.filter(bytes -> isGenuine(piece, bytes));
                if (genuine.isPresent()) {
                    remember(name, genuine.get());
                } else if (!recent.containsKey(name)) {
                    disk.remove(name);
                    onLost.accept(piece);
                }
                return Optional.ofNullable(recent.get(name));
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
            checksum.update(content.buffer());
            return (int) checksum.getValue();
        }

        private String nameOf(int piece) {
            return swarm + "-" + piece + PIECE;
        }
    }
}
