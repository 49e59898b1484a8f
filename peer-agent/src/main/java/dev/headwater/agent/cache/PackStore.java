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
 * The pieces on the disk, in {@link Pack}s. Making a file costs several times as much as writing a piece, so pieces
 * that come one after another share one, and leave the cache together.
 */
final class Packs {
    private static final int LONGEST_PACK = 4 << 20;
    /** A small cache has smaller packs, so that making room never costs it much of what it holds. */
    private static final int FEWEST_PACKS = 64;

    private final DiskCache disk;
    private final Consumer<PieceId> onLost;
    private final Map<String, Pack> packs = new HashMap<>();
    private final Map<PieceId, Pack.Place> places = new HashMap<>();
    /** For each swarm, the pack that its next piece goes into. */
    private final Map<String, Pack> filling = new HashMap<>();

    private long lastSerial;

    Packs(DiskCache disk, Consumer<PieceId> onLost) {
        this.disk = disk;
        this.onLost = onLost;
        for (Leftovers.Found found : disk.takeFound()) {
            packs.put(found.pack().name, found.pack());
            found.pack().places().forEach(place -> places.put(place.id(), place));
            lastSerial = Math.max(lastSerial, found.serial());
        }
        disk.onEviction(name -> forget(name).forEach(onLost));
    }

    boolean contains(PieceId id) {
        return places.containsKey(id);
    }

    /** A failure to write loses this piece and no other. */
    CompletableFuture<?> put(PieceId id, Bytes content) {
        if (contains(id)) {
            touch(id);
            return CompletableFuture.completedFuture(null);
        }
        if (!disk.couldHold((long) Pack.HEAD_BYTES + content.length())) {
            return CompletableFuture.completedFuture(null);
        }
        Pack pack = packFor(id.swarm(), content.length());
        Pack.Place place = pack.add(id.piece(), content.length());
        places.put(id, place);
        return disk.extend(pack.name, pack.length(), pack.partsOfLast(content)).thenAccept(isWritten -> {
            if (!isWritten) {
                filling.remove(id.swarm(), pack);
                if (drop(place)) {
                    onLost.accept(id);
                }
            }
        });
    }

    /** Empty if the piece is absent or unreadable. */
    CompletableFuture<Optional<Bytes>> get(PieceId id) {
        Pack.Place place = places.get(id);
        return place == null
                ? CompletableFuture.completedFuture(Optional.empty())
                : disk.get(place.pack().name, place.offset(), place.length());
    }

    void touch(PieceId id) {
        Pack.Place place = places.get(id);
        if (place != null) {
            disk.touch(place.pack().name);
        }
    }

    /** Its pack may be spoiled as a whole, and takes no more pieces. */
    void removeSpoiled(PieceId id) {
        Pack.Place place = places.get(id);
        if (place != null) {
            filling.remove(id.swarm(), place.pack());
            drop(place);
        }
    }

    void removeAll(String swarm) {
        packs.values().stream()
                .filter(pack -> pack.swarm.equals(swarm))
                .toList()
                .forEach(this::remove);
    }

    private Pack packFor(String swarm, int pieceLength) {
        Pack pack = filling.get(swarm);
        if (pack == null || !pack.hasRoomFor(pieceLength, Math.min(LONGEST_PACK, disk.usableBytes() / FEWEST_PACKS))) {
            pack = Pack.empty(Leftovers.nameOfPack(swarm, ++lastSerial), swarm);
            packs.put(pack.name, pack);
            filling.put(swarm, pack);
        }
        return pack;
    }

    /** Returns whether that is where the piece was. A pack goes with its last piece. */
    private boolean drop(Pack.Place place) {
        boolean wasThere = places.remove(place.id(), place);
        if (wasThere && place.pack().places().stream().noneMatch(other -> other.equals(places.get(other.id())))) {
            remove(place.pack());
        }
        return wasThere;
    }

    private void remove(Pack pack) {
        disk.remove(pack.name);
        forget(pack.name);
    }

    /** Returns the pieces that are gone with a file. */
    private List<PieceId> forget(String name) {
        Pack pack = packs.remove(name);
        List<PieceId> gone = new ArrayList<>();
        if (pack != null) {
            filling.remove(pack.swarm, pack);
            for (Pack.Place place : pack.places()) {
                if (places.remove(place.id(), place)) {
                    gone.add(place.id());
                }
            }
        }
        return gone;
    }
}
