package dev.headwater.swarm.tracker;

import dev.headwater.swarm.format.Bytes;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * The addresses of one kind (IPv4, IPv6 or peer id), stored end to end in their compact form. A sample is then read
 * from one small array, and can be sent without being converted.
 */
final class AddressPool {
    static final int NO_MEMBER = -1;

    private final int hostLength;
    private final int stride;
    private byte[] addresses = new byte[0];
    private int[] members = new int[0];
    private int size;

    AddressPool(int hostLength) {
        this.hostLength = hostLength;
        this.stride = hostLength + Short.BYTES;
    }

    int size() {
        return size;
    }

    /** Appends a member's address, and returns its position. */
    int add(byte[] compact, int member) {
        resizeFor(size + 1);
        ArrayCopies.copy(compact, 0, addresses, size * stride, stride);
        members[size] = member;
        return size++;
    }

    /**
     * Removes an address by moving the last one into its position. Returns the member that was moved, or
     * {@link #NO_MEMBER} if the removed address was the last.
     */
    int removeAt(int position) {
        size--;
        int moved = position == size ? NO_MEMBER : members[size];
        ArrayCopies.copy(addresses, size * stride, addresses, position * stride, stride);
        members[position] = moved;
        resizeFor(size);
        return moved;
    }

    void renumberAt(int position, int member) {
        members[position] = member;
    }

    boolean holdsAt(int position, byte[] compact) {
        return Arrays.equals(addresses, position * stride, (position + 1) * stride, compact, 0, compact.length);
    }

    byte[] compactAt(int position) {
        return Arrays.copyOfRange(addresses, position * stride, (position + 1) * stride);
    }

    PeerAddress addressAt(int position) {
        return PeerAddress.read(ByteBuffer.wrap(addresses, position * stride, stride), hostLength);
    }

    /** Copies out the addresses at the first {@code count} of the positions. */
    PackedPeers gather(int[] positions, int count) {
        ByteBuffer from = ByteBuffer.wrap(addresses);
        ByteBuffer to = ByteBuffer.allocate(count * stride);
        for (int i = 0; i < count; i++) {
            if (hostLength == PeerAddress.IPV4_LENGTH) {
                // For six bytes, two plain writes are faster than setting up a bulk copy.
                to.putInt(i * stride, from.getInt(positions[i] * stride));
                to.putShort(i * stride + Integer.BYTES, from.getShort(positions[i] * stride + Integer.BYTES));
            } else {
                to.put(addresses, positions[i] * stride, stride);
            }
        }
        return new PackedPeers(Bytes.adopt(to.array()), hostLength);
    }

    private void resizeFor(int count) {
        int capacity = ArrayCapacity.forSize(count, members.length);
        if (capacity != members.length) {
            addresses = Arrays.copyOf(addresses, capacity * stride);
            members = Arrays.copyOf(members, capacity);
        }
    }
}
