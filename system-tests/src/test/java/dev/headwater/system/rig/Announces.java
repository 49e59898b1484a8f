package dev.headwater.system.rig;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.tracker.Whereabouts;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.ByteBuffer;

/** Sends single announces to a tracker, by HTTP or UDP, without running a peer. */
public final class Announces {
    private static final PeerId PEER = new PeerId(Bytes.fromHex("ff80".repeat(10)));

    private Announces() {}

    /**
     * Announces by HTTP. The request also claims to come from 127.9.9.9, both in the query and in X-Forwarded-For, so
     * that a test can see whether the tracker believes it.
     */
    public static AnnounceReply byHttp(String tracker, InfoHash swarm, int port, Whereabouts whereabouts) {
        String query = new Announce(swarm, PEER, port, 0, 0, 1, Announce.Event.STARTED, 50, whereabouts).toQuery()
                + "&ip=127.9.9.9";
        return AnnounceReply.decode(Bytes.adopt(Http.get(tracker + "/announce?" + query, "X-Forwarded-For", "127.9.9.9")
                .body()));
    }

    /**
     * Announces by UDP (BEP 15) and returns the packed peers of the reply. It gets its connection id at one port and
     * uses it at another, which may be that of another replica.
     */
    public static Bytes byUdp(String host, int connectAt, int announceAt, InfoHash swarm, int port) throws IOException {
        try (DatagramSocket socket = new DatagramSocket()) {
            socket.setSoTimeout(10_000);
            socket.connect(InetAddress.getByName(host), connectAt);
            long connection = exchange(socket, ByteBuffer.allocate(16).putLong(0x41727101980L))
                    .getLong(8);
            socket.disconnect();
            socket.connect(InetAddress.getByName(host), announceAt);
            ByteBuffer reply = exchange(
                    socket,
                    ByteBuffer.allocate(98)
                            .putLong(connection)
                            .putInt(1)
                            .putInt(0)
                            .put(swarm.bytes().buffer())
                            .putInt(92, -1)
                            .putShort(96, (short) port));
            assertThat(reply.getInt(0))
                    .as(
                            "the action of %s",
                            Bytes.read(reply.duplicate(), reply.remaining()).text())
                    .isOne();
            return Bytes.read(reply.position(20), reply.remaining());
        }
    }

    private static ByteBuffer exchange(DatagramSocket socket, ByteBuffer request) throws IOException {
        socket.send(new DatagramPacket(request.array(), request.capacity()));
        DatagramPacket reply = new DatagramPacket(new byte[1500], 1500);
        socket.receive(reply);
        return ByteBuffer.wrap(reply.getData(), 0, reply.getLength());
    }
}
