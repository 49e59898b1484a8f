package dev.headwater.swarm.tracker;

import dev.headwater.swarm.format.Bytes;
import java.util.AbstractList;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;

/**
 * An immutable list of addresses of one kind, kept in BEP 23's compact form, since most lists are only sent on in that
 * form.
 */
final class PackedPeers extends AbstractList<PeerAddress> implements RandomAccess {
    private final Bytes packed;
    private final int ipLength;

    PackedPeers(Bytes packed, int ipLength) {
        this.packed = packed;
        this.ipLength = ipLength;
    }

    /** An immutable copy of a list. A packed list is already immutable, and is returned without being unpacked. */
    static List<PeerAddress> immutable(List<PeerAddress> peers) {
        return peers instanceof PackedPeers ? peers : List.copyOf(peers);
    }

    @Override
    public PeerAddress get(int index) {
        Objects.checkIndex(index, size());
        return PeerAddress.read(packed.buffer().position(index * (ipLength + Short.BYTES)), ipLength);
    }

    @Override
    public int size() {
        return packed.length() / (ipLength + Short.BYTES);
    }

    /** The compact form of the addresses with so many host bytes, which is either all of this list or none of it. */
    Bytes pack(int wantedLength) {
        return wantedLength == ipLength ? packed : packed.slice(0, 0);
    }
}
