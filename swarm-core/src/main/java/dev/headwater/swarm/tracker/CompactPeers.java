package dev.headwater.swarm.tracker;

import dev.headwater.swarm.format.Bytes;
import java.nio.ByteBuffer;
import java.util.AbstractList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;

/** A list of peers that stays in the compact form of BEP 23, since most are only ever sent on in it. Immutable. */
final class CompactPeers extends AbstractList<PeerAddress> implements RandomAccess {
    private final byte[] addresses;
    /** Where each begins, and then where the last ends. */
    private final int[] starts;

    private final int size;

    private CompactPeers(Builder from) {
        this.addresses = from.addresses;
        this.starts = from.starts;
        this.size = from.size;
    }

    /** A list that cannot change, and this kind as it is. */
    static List<PeerAddress> fixed(List<PeerAddress> peers) {
        return peers instanceof CompactPeers ? peers : List.copyOf(peers);
    }

    static CompactPeers of(List<PeerAddress> peers) {
        if (peers instanceof CompactPeers compact) {
            return compact;
        }
        Builder built = new Builder(peers.size());
        peers.forEach(peer -> built.add(peer.compact(), 0, peer.ip().length()));
        return built.build();
    }

    @Override
    public PeerAddress get(int index) {
        Objects.checkIndex(index, size);
        ByteBuffer address = ByteBuffer.wrap(addresses, starts[index], lengthAt(index));
        return PeerAddress.read(address, lengthAt(index) - Short.BYTES);
    }

    @Override
    public int size() {
        return size;
    }

    /** Those whose addresses have so many bytes. */
    Bytes pack(int ipLength) {
        int stride = ipLength + Short.BYTES;
        int count = 0;
        for (int index = 0; index < size; index++) {
            count += lengthAt(index) == stride ? 1 : 0;
        }
        if (count == size) {
            return Bytes.adopt(
                    addresses.length == count * stride ? addresses : Arrays.copyOf(addresses, count * stride));
        }
        byte[] packed = new byte[count * stride];
        for (int index = 0, at = 0; at < packed.length; index++) {
            if (lengthAt(index) == stride) {
                Slices.copy(addresses, starts[index], packed, at, stride);
                at += stride;
            }
        }
        return Bytes.adopt(packed);
    }

    private int lengthAt(int index) {
        return starts[index + 1] - starts[index];
    }

    /** Takes up to a number of peers that is known ahead, and builds one list. */
    static final class Builder {
        private static final int SHORTEST = PeerAddress.IPV4_LENGTH + Short.BYTES;

        private final int[] starts;
        private byte[] addresses;
        private int size;

        Builder(int most) {
            starts = new int[most + 1];
            addresses = new byte[most * SHORTEST];
        }

        void add(byte[] from, int at, int ipLength) {
            int length = ipLength + Short.BYTES;
            if (starts[size] + length > addresses.length) {
                addresses = Arrays.copyOf(addresses, starts[size] + (starts.length - 1 - size) * length);
            }
            // The first bytes by a count that the compiler knows, which is all of an IPv4 address's.
            int start = starts[size];
            for (int i = 0; i < SHORTEST; i++) {
                addresses[start + i] = from[at + i];
            }
            for (int i = SHORTEST; i < length; i++) {
                addresses[start + i] = from[at + i];
            }
            starts[size + 1] = starts[size] + length;
            size++;
        }

        int size() {
            return size;
        }

        CompactPeers build() {
            return new CompactPeers(this);
        }
    }
}
