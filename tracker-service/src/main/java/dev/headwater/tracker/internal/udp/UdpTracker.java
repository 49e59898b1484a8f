package dev.headwater.tracker.internal.udp;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headwater.backplane.edge.Limit;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.Families;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.tracker.SwarmSize;
import dev.headwater.tracker.internal.core.Client;
import dev.headwater.tracker.internal.core.RequestRefusedException;
import dev.headwater.tracker.internal.core.Tracker;
import dev.headwater.tracker.internal.core.TrackerMetrics;
import dev.headwater.tracker.internal.core.TrackerMetrics.RequestType;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;

/**
 * The UDP tracker protocol (BEP 15, with the URL option of BEP 41): it takes a datagram and returns the reply, with no
 * I/O. A sender that has not proved its address with a connection id never gets back more bytes than it sent, so the
 * tracker cannot be used to amplify an attack on somebody else.
 */
final class UdpTracker {
    private static final long PROTOCOL_ID = 0x41727101980L;
    private static final int CONNECT = 0;
    private static final int ANNOUNCE = 1;
    private static final int SCRAPE = 2;
    private static final int ERROR = 3;
    private static final int END_OF_OPTIONS = 0;
    private static final int NOP_OPTION = 1;
    private static final int URL_DATA = 2;
    private static final int HEADER_LENGTH = 16;
    private static final int ANNOUNCE_BODY_LENGTH = 82;
    private static final int MAX_SCRAPE_HASHES = 74;
    private static final List<Announce.Event> EVENTS =
            List.of(Announce.Event.PERIODIC, Announce.Event.COMPLETED, Announce.Event.STARTED, Announce.Event.STOPPED);

    private final Tracker tracker;
    private final ConnectionIds connections;
    private final TrackerMetrics metrics;
    /** The reply buffer. 1,472 bytes is the largest UDP payload that fits in an Ethernet frame. */
    private final ByteBuffer outgoing = ByteBuffer.allocate(1472);

    UdpTracker(Tracker tracker, ConnectionIds connections, TrackerMetrics metrics) {
        this.tracker = tracker;
        this.connections = connections;
        this.metrics = metrics;
    }

    /** Must be called from one thread only. The returned buffer is reused, and is valid until the next call. */
    Optional<ByteBuffer> answer(ByteBuffer request, InetAddress source) {
        if (request.remaining() < HEADER_LENGTH) {
            return Optional.empty();
        }
        long connection = request.getLong();
        int action = request.getInt();
        int transaction = request.getInt();
        if (action == CONNECT && connection == PROTOCOL_ID) {
            metrics.answered(RequestType.UDP_CONNECT);
            return Optional.of(reply(CONNECT, transaction)
                    .putLong(connections.issue(source))
                    .flip());
        }
        if (action != ANNOUNCE && action != SCRAPE) {
            return Optional.empty();
        }
        RequestType type = action == ANNOUNCE ? RequestType.UDP_ANNOUNCE : RequestType.UDP_SCRAPE;
        try {
            if (!connections.isValid(connection, source)) {
                throw new RequestRefusedException("expired");
            }
            // The rate limit comes after the connection id. Otherwise anybody could use up the limit of another address
            // by forging it.
            tracker.enforceRateLimit(Limit.ANNOUNCES, source);
            ByteBuffer reply =
                    action == ANNOUNCE ? announce(request, transaction, source) : scrape(request, transaction, source);
            metrics.answered(type);
            return Optional.of(reply.flip());
        } catch (FormatException | RequestRefusedException failure) {
            metrics.refused(type);
            byte[] reason = String.valueOf(failure.getMessage()).getBytes(UTF_8);
            return Optional.of(reply(ERROR, transaction)
                    .put(reason, 0, Math.min(reason.length, outgoing.remaining()))
                    .flip());
        }
    }

    private ByteBuffer announce(ByteBuffer request, int transaction, InetAddress source) {
        boolean ipv6 = source instanceof Inet6Address;
        Announce announce = readAnnounce(request);
        Client client = new Client(source, request.hasRemaining() ? ViewerToken.inQuery(readUrl(request)) : null);
        AnnounceReply reply = tracker.announce(announce, client, ipv6 ? Families.IPV6 : Families.IPV4);
        Bytes peers = PeerAddress.pack(reply.peers(), ipv6 ? PeerAddress.IPV6_LENGTH : PeerAddress.IPV4_LENGTH);
        return reply(ANNOUNCE, transaction)
                .putInt(reply.intervalSeconds())
                .putInt(reply.leechers())
                .putInt(reply.seeders())
                .put(peers.buffer());
    }

    private static Announce readAnnounce(ByteBuffer request) {
        if (request.remaining() < ANNOUNCE_BODY_LENGTH) {
            throw new FormatException("the announce is cut off");
        }
        InfoHash infoHash = new InfoHash(Bytes.read(request, InfoHash.LENGTH));
        PeerId peerId = new PeerId(Bytes.read(request, PeerId.LENGTH));
        long downloaded = request.getLong();
        long left = request.getLong();
        long uploaded = request.getLong();
        int event = request.getInt();
        request.getLong(); // Skips the IP address and key fields, which a peer could forge.
        int wanted = request.getInt();
        int port = Short.toUnsignedInt(request.getShort());
        Announce.Event known = event >= 0 && event < EVENTS.size() ? EVENTS.get(event) : Announce.Event.PERIODIC;
        return new Announce(infoHash, peerId, port, uploaded, downloaded, left, known, wanted, null);
    }

    /**
     * Joins the URL from BEP 41's options. Each option is a type byte. Except for the end marker and the no-op, a
     * length byte and that many bytes of data follow.
     */
    private static RequestTarget readUrl(ByteBuffer options) {
        StringBuilder url = new StringBuilder();
        while (options.remaining() >= 2) {
            int type = Byte.toUnsignedInt(options.get());
            if (type == END_OF_OPTIONS) {
                break;
            }
            if (type != NOP_OPTION) {
                int length = Byte.toUnsignedInt(options.get());
                Bytes data = Bytes.read(options, Math.min(length, options.remaining()));
                url.append(type == URL_DATA ? data.codePoints() : "");
            }
        }
        return RequestTarget.parse(url.toString());
    }

    private ByteBuffer scrape(ByteBuffer request, int transaction, InetAddress source) {
        int count = Math.min(MAX_SCRAPE_HASHES, request.remaining() / InfoHash.LENGTH);
        ByteBuffer reply = reply(SCRAPE, transaction);
        for (int i = 0; i < count; i++) {
            SwarmSize size = tracker.scrape(
                            new InfoHash(Bytes.read(request, InfoHash.LENGTH)), new Client(source, null))
                    .orElse(SwarmSize.EMPTY);
            reply.putInt(size.seeders()).putInt(size.completions()).putInt(size.leechers());
        }
        return reply;
    }

    private ByteBuffer reply(int action, int transaction) {
        return outgoing.clear().putInt(action).putInt(transaction);
    }
}
