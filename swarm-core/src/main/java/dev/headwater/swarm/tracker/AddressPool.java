package dev.headwater.swarm.tracker;

import dev.headwater.swarm.format.Bytes;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** The addresses of one length, end to end in their compact form, so that a sample is drawn from one small array. */
final class AddressPool {
    static final int NOBODY = -1;

    private final int ipLength;
    private final int stride;
    private byte[] addresses = new byte[0];
    private int[] members = new int[0];
    private int size;

    AddressPool(int ipLength) {
        this.ipLength = ipLength;
        this.stride = ipLength + Short.BYTES;
    }

    int size() {
        return size;
    }

    /** Returns its place, which is the last. */
    int add(byte[] compact, int member) {
        fit(size + 1);
        Slices.copy(compact, 0, addresses, size * stride, stride);
        members[size] = member;
        return size++;
    }

    /** The last address fills the gap. Returns its member, or {@link #NOBODY} if the gap was at the end. */
    int removeAt(int place) {
        size--;
        int moved = place == size ? NOBODY : members[size];
        Slices.copy(addresses, size * stride, addresses, place * stride, stride);
        members[place] = moved;
        fit(size);
        return moved;
    }

    void renumberAt(int place, int member) {
        members[place] = member;
    }

    boolean holdsAt(int place, byte[] compact) {
        return Arrays.equals(addresses, place * stride, (place + 1) * stride, compact, 0, compact.length);
    }

    byte[] compactAt(int place) {
        return Arrays.copyOfRange(addresses, place * stride, (place + 1) * stride);
    }

    PeerAddress addressAt(int place) {
        return PeerAddress.read(ByteBuffer.wrap(addresses, place * stride, stride), ipLength);
    }

    /** The addresses at the first so many of some places. */
    PackedPeers gather(int[] places, int count) {
        ByteBuffer from = ByteBuffer.wrap(addresses);
        ByteBuffer to = ByteBuffer.allocate(count * stride);
        for (int i = 0; i < count; i++) {
            if (ipLength == PeerAddress.IPV4_LENGTH) {
                // A copy in bulk would take longer to begin than these take to end.
                to.putInt(i * stride, from.getInt(places[i] * stride));
                to.putShort(i * stride + Integer.BYTES, from.getShort(places[i] * stride + Integer.BYTES));
            } else {
                to.put(addresses, places[i] * stride, stride);
            }
        }
        return new PackedPeers(Bytes.adopt(to.array()), ipLength);
    }

    private void fit(int count) {
        int capacity = Capacity.toHold(count, members.length);
        if (capacity != members.length) {
            addresses = Arrays.copyOf(addresses, capacity * stride);
            members = Arrays.copyOf(members, capacity);
        }
    }
}
