package dev.headwater.swarm.tracker;

import dev.headwater.swarm.format.Bytes;
import java.util.AbstractList;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;

/** Peers of one family that stay in the compact form of BEP 23, since most are only ever sent on in it. Immutable. */
final class PackedPeers extends AbstractList<PeerAddress> implements RandomAccess {
    private final Bytes packed;
    private final int ipLength;

    PackedPeers(Bytes packed, int ipLength) {
        this.packed = packed;
        this.ipLength = ipLength;
    }

    /** A list that cannot change, and this kind as it is. */
    static List<PeerAddress> fixed(List<PeerAddress> peers) {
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

    /** All or none: those whose addresses have so many bytes. */
    Bytes pack(int wantedLength) {
        return wantedLength == ipLength ? packed : packed.slice(0, 0);
    }
}
