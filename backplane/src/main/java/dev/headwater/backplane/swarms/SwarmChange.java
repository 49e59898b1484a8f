package dev.headwater.backplane.swarms;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.Contact;
import dev.headwater.swarm.tracker.Nat;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.tracker.Roster;
import dev.headwater.swarm.tracker.Whereabouts;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;

/**
 * A journal record by which one tracker tells the others about a peer. Every announce makes one or two, so the encoding
 * is compact.
 *
 * <p>A record in the stream {@code swarms} or {@code foreign-swarms} has the info hash, the length-prefixed address and
 * port, and then a letter. {@code j} (joined) is followed by the seeding and completed flags, {@code p} (position) by
 * the track, position, reachability and site, and {@code l} (left) by nothing. {@code j} and {@code l} may end with
 * four bytes of a hash of the peer id. {@code a} (an agent has joined) is followed by the two flags, the agent's
 * length-prefixed socket, and its kind of NAT as text. A tracker that does not know a letter skips the record.
 */
sealed interface SwarmChange {
    InfoHash swarm();

    PeerAddress peer();

    record Joined(InfoHash swarm, PeerAddress peer, int tag, boolean seeder, boolean completed)
            implements SwarmChange {}

    record AgentJoined(InfoHash swarm, Contact agent, boolean seeder, boolean completed) implements SwarmChange {
        @Override
        public PeerAddress peer() {
            return agent.key();
        }
    }

    record Placed(InfoHash swarm, PeerAddress peer, String site, Whereabouts whereabouts) implements SwarmChange {}

    record Left(InfoHash swarm, PeerAddress peer, int tag) implements SwarmChange {}

    default Bytes encode() {
        Bytes site = Bytes.utf8(this instanceof Placed placed ? placed.site() : "");
        ByteBuffer record = ByteBuffer.allocate(80 + site.length())
                .put(swarm().bytes().buffer())
                .put(peer().toLengthPrefixed().buffer());
        if (this instanceof Joined joined) {
            record.put((byte) 'j')
                    .put(flag(joined.seeder()))
                    .put(flag(joined.completed()))
                    .putInt(joined.tag());
        } else if (this instanceof AgentJoined joined) {
            record.put((byte) 'a')
                    .put(flag(joined.seeder()))
                    .put(flag(joined.completed()))
                    .put(joined.agent().socket().toLengthPrefixed().buffer())
                    .put(Bytes.utf8(joined.agent().nat().label()).buffer());
        } else if (this instanceof Placed placed) {
            Whereabouts whereabouts = placed.whereabouts();
            record.put((byte) 'p')
                    .putInt(whereabouts.track())
                    .putInt(whereabouts.positionMillis())
                    .put(flag(whereabouts.reachable()));
            record.put(site.buffer());
        } else if (this instanceof Left left) {
            record.put((byte) 'l').putInt(left.tag());
        }
        return Bytes.adopt(record.array()).slice(0, record.position());
    }

    static SwarmChange decode(Bytes encoded) {
        try {
            ByteBuffer record = encoded.buffer();
            InfoHash swarm = new InfoHash(Bytes.read(record, InfoHash.LENGTH));
            PeerAddress peer = PeerAddress.readLengthPrefixed(record);
            return switch (record.get()) {
                case 'j' -> {
                    boolean seeder = record.get() != 0;
                    boolean completed = record.get() != 0;
                    yield new Joined(swarm, peer, tagIn(record), seeder, completed);
                }
                case 'a' -> {
                    boolean seeder = record.get() != 0;
                    boolean completed = record.get() != 0;
                    PeerAddress socket = PeerAddress.readLengthPrefixed(record);
                    Nat nat = Nat.named(Bytes.read(record, record.remaining()).text());
                    yield new AgentJoined(swarm, new Contact(new PeerId(peer.ip()), socket, nat), seeder, completed);
                }
                case 'p' -> {
                    Whereabouts whereabouts = new Whereabouts(record.getInt(), record.getInt(), record.get() != 0);
                    yield new Placed(
                            swarm, peer, Bytes.read(record, record.remaining()).text(), whereabouts);
                }
                case 'l' -> new Left(swarm, peer, tagIn(record));
                default -> throw new FormatException("a swarm's change is of an unknown kind");
            };
        } catch (BufferUnderflowException e) {
            throw new FormatException("a swarm's change is cut off", e);
        }
    }

    /** The tag is last and optional, because a tracker of the first release neither writes nor reads it. */
    private static int tagIn(ByteBuffer record) {
        return record.hasRemaining() ? record.getInt() : Roster.UNTAGGED;
    }

    private static byte flag(boolean isSet) {
        return (byte) (isSet ? 1 : 0);
    }
}
