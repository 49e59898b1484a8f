package dev.headwater.agent.cache;

import dev.headwater.swarm.format.Bytes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * Stores pieces on disk in {@link Pack} files.
 *
 * <p>Pieces share a file in the order that they arrive, and are evicted together. A file for each piece would be
 * slower, because creating a file costs several times as much as writing a piece. One sparse file for each title could
 * not give space back.
 */
final class PackStore {
    private static final int MAX_PACK_BYTES = 4 << 20;
    /** A small cache uses smaller packs, so that one eviction never removes much of what it holds. */
    private static final int MIN_PACK_COUNT = 64;

    private final DiskCache disk;
    private final Consumer<PieceId> onLost;
    private final Map<String, Pack> packs = new HashMap<>();
    private final Map<PieceId, Pack.Location> locations = new HashMap<>();
    /** For each info-hash, the pack that the title's next piece is appended to. */
    private final Map<String, Pack> appendTargets = new HashMap<>();

    private long lastSerial;

    PackStore(DiskCache disk, Consumer<PieceId> onLost) {
        this.disk = disk;
        this.onLost = onLost;
        for (CacheFiles.ExistingPack found : disk.takeExistingPacks()) {
            packs.put(found.pack().name, found.pack());
            found.pack().locations().forEach(location -> locations.put(location.id(), location));
            lastSerial = Math.max(lastSerial, found.serial());
        }
        disk.onEviction(name -> forget(name).forEach(onLost));
    }

    boolean contains(PieceId id) {
        return locations.containsKey(id);
    }

    /** Stores a piece. If the write fails, only this piece is lost. */
    CompletableFuture<?> put(PieceId id, Bytes content) {
        if (contains(id)) {
            touch(id);
            return CompletableFuture.completedFuture(null);
        }
        if (!disk.couldHold((long) Pack.HEADER_BYTES + content.length())) {
            return CompletableFuture.completedFuture(null);
        }
        Pack pack = packFor(id.infoHash(), content.length());
        Pack.Location location = pack.add(id.piece(), content.length());
        locations.put(id, location);
        return disk.extend(pack.name, pack.length(), pack.writesForLast(content))
                .thenAccept(isWritten -> {
                    if (!isWritten) {
                        appendTargets.remove(id.infoHash(), pack);
                        if (drop(location)) {
                            onLost.accept(id);
                        }
                    }
                });
    }

    /** Reads a piece. The result is empty if it is absent or unreadable. */
    CompletableFuture<Optional<Bytes>> get(PieceId id) {
        Pack.Location location = locations.get(id);
        return location == null
                ? CompletableFuture.completedFuture(Optional.empty())
                : disk.get(location.pack().name, location.offset(), location.length());
    }

    void touch(PieceId id) {
        Pack.Location location = locations.get(id);
        if (location != null) {
            disk.touch(location.pack().name);
        }
    }

    /**
     * Removes a piece that failed its check. The rest of its pack may be damaged too, so nothing more is appended to
     * it.
     */
    void removeCorrupt(PieceId id) {
        Pack.Location location = locations.get(id);
        if (location != null) {
            appendTargets.remove(id.infoHash(), location.pack());
            drop(location);
        }
    }

    void removeAll(String infoHash) {
        packs.values().stream()
                .filter(pack -> pack.infoHash.equals(infoHash))
                .toList()
                .forEach(this::remove);
    }

    private Pack packFor(String infoHash, int pieceLength) {
        Pack pack = appendTargets.get(infoHash);
        if (pack == null
                || !pack.hasRoomFor(pieceLength, Math.min(MAX_PACK_BYTES, disk.usableBytes() / MIN_PACK_COUNT))) {
            pack = Pack.empty(CacheFiles.nameOfPack(infoHash, ++lastSerial), infoHash);
            packs.put(pack.name, pack);
            appendTargets.put(infoHash, pack);
        }
        return pack;
    }

    /**
     * Removes a piece from the index, and returns whether it was still at this location. A pack is deleted with its
     * last piece.
     */
    private boolean drop(Pack.Location location) {
        boolean wasThere = locations.remove(location.id(), location);
        if (wasThere
                && location.pack().locations().stream().noneMatch(other -> other.equals(locations.get(other.id())))) {
            remove(location.pack());
        }
        return wasThere;
    }

    private void remove(Pack pack) {
        disk.remove(pack.name);
        forget(pack.name);
    }

    /** Removes a pack from the index, and returns the pieces that are lost with it. */
    private List<PieceId> forget(String name) {
        Pack pack = packs.remove(name);
        List<PieceId> lost = new ArrayList<>();
        if (pack != null) {
            appendTargets.remove(pack.infoHash, pack);
            for (Pack.Location location : pack.locations()) {
                if (locations.remove(location.id(), location)) {
                    lost.add(location.id());
                }
            }
        }
        return lost;
    }
}
