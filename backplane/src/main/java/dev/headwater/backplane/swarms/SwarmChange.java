package dev.headwater.backplane.swarms;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.Whereabouts;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;

/** What one tracker tells the others of a peer. There is one or two for every announce, so they are packed tightly. */
sealed interface SwarmChange {
    InfoHash swarm();

    PeerAddress peer();

    record Joined(InfoHash swarm, PeerAddress peer, boolean seeder, boolean completed) implements SwarmChange {}

    record Placed(InfoHash swarm, PeerAddress peer, String site, Whereabouts whereabouts) implements SwarmChange {}

    record Left(InfoHash swarm, PeerAddress peer) implements SwarmChange {}

    default Bytes encode() {
        Bytes site = Bytes.utf8(this instanceof Placed placed ? placed.site() : "");
        ByteBuffer record = ByteBuffer.allocate(64 + site.length())
                .put(swarm().bytes().buffer())
                .put((byte) peer().ip().length())
                .put(peer().ip().buffer())
                .putShort((short) peer().port());
        if (this instanceof Joined joined) {
            record.put((byte) 'j').put(flag(joined.seeder())).put(flag(joined.completed()));
        } else if (this instanceof Placed placed) {
            Whereabouts at = placed.whereabouts();
            record.put((byte) 'p')
                    .putInt(at.track())
                    .putInt(at.positionMillis())
                    .put(flag(at.reachable()));
            record.put(site.buffer());
        } else {
            record.put((byte) 'l');
        }
        return Bytes.adopt(record.array()).slice(0, record.position());
    }

    static SwarmChange decode(Bytes encoded) {
        try {
            ByteBuffer record = encoded.buffer();
            InfoHash swarm = new InfoHash(Bytes.read(record, InfoHash.LENGTH));
            PeerAddress peer = new PeerAddress(Bytes.read(record, record.get() & 0xff), record.getShort() & 0xffff);
            return switch (record.get()) {
                case 'j' -> new Joined(swarm, peer, record.get() != 0, record.get() != 0);
                case 'p' -> {
                    Whereabouts at = new Whereabouts(record.getInt(), record.getInt(), record.get() != 0);
                    yield new Placed(
                            swarm, peer, Bytes.read(record, record.remaining()).text(), at);
                }
                case 'l' -> new Left(swarm, peer);
                default -> throw new FormatException("a swarm's change is of an unknown kind");
            };
        } catch (BufferUnderflowException e) {
            throw new FormatException("a swarm's change is cut off", e);
        }
    }

    private static byte flag(boolean isSet) {
        return (byte) (isSet ? 1 : 0);
    }
}
