package dev.headwater.swarm.link;

import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.wire.Bitfields;
import dev.headwater.swarm.wire.WireMessage;
import java.nio.ByteBuffer;

/** The messages that ride on BEP 10: its handshake, "lt_donthave" (BEP 54), and Headwater's CPA and buffer reports. */
final class Extensions {
    /** The name carries the format's version, so a later one can be offered beside it. */
    static final String CPA_NAME = "hw_cpa_v1";

    static final String BUFFER_NAME = "hw_buffer_v1";
    static final String DONT_HAVE_NAME = "lt_donthave";

    private static final int HANDSHAKE = 0;
    private static final int OUR_CPA = 1;
    private static final int OUR_DONT_HAVE = 2;
    private static final int OUR_BUFFER = 3;
    private static final int UNSUPPORTED = 0;

    private final int pieceCount;
    private final PeerLink.Shell shell;
    private int theirCpa = UNSUPPORTED;
    private int theirDontHave = UNSUPPORTED;
    private int theirBuffer = UNSUPPORTED;
    private int theirPort;

    Extensions(int pieceCount, PeerLink.Shell shell) {
        this.pieceCount = pieceCount;
        this.shell = shell;
    }

    void send(PeerMessage message) {
        if (message instanceof PeerMessage.Hello hello) {
            shell.write(new WireMessage.Extended(HANDSHAKE, handshake(hello)));
        } else if (message instanceof PeerMessage.DontHave lost) {
            sendIfSupported(
                    theirDontHave,
                    Bytes.adopt(ByteBuffer.allocate(Integer.BYTES)
                            .putInt(lost.piece())
                            .array()));
        } else if (message instanceof PeerMessage.Buffer buffer) {
            sendIfSupported(
                    theirBuffer,
                    Dictionary.builder()
                            .put("buffered", buffer.bufferedMillis())
                            .put("playing", buffer.playing() ? 1 : 0)
                            .build()
                            .encode());
        } else if (message instanceof PeerMessage.ChainQuery query) {
            sendIfSupported(
                    theirCpa,
                    cpa("query", query.requester(), query.sequence())
                            .put("ttl", query.ttl())
                            .build()
                            .encode());
        } else if (message instanceof PeerMessage.ChainReply reply) {
            sendIfSupported(
                    theirCpa,
                    cpa("reply", reply.requester(), reply.sequence())
                            .put("responder", reply.responder().bytes())
                            .put("pieces", Bitfields.pack(reply.pieces(), pieceCount))
                            .put("life", reply.lifeMillis())
                            .build()
                            .encode());
        }
    }

    void receive(WireMessage.Extended message) {
        switch (message.extension()) {
            case HANDSHAKE -> receiveHandshake(Dictionary.decode(message.payload()));
            case OUR_CPA -> shell.deliver(decodeCpa(Dictionary.decode(message.payload())));
            case OUR_DONT_HAVE -> {
                int piece = Bytes.read(message.payload().buffer(), Integer.BYTES)
                        .buffer()
                        .getInt();
                shell.deliver(new PeerMessage.DontHave(PeerLink.checkedPiece(piece, pieceCount)));
            }
            case OUR_BUFFER -> {
                Dictionary buffer = Dictionary.decode(message.payload());
                shell.deliver(new PeerMessage.Buffer(
                        buffer.integer("buffered", 0, Integer.MAX_VALUE), buffer.integer("playing", 0, 1) == 1));
            }
            default -> throw new FormatException("extension " + message.extension() + " was never offered");
        }
    }

    private static Bytes handshake(PeerMessage.Hello hello) {
        Dictionary offered = Dictionary.builder()
                .put(CPA_NAME, hello.answersQueries() ? OUR_CPA : UNSUPPORTED)
                .put(DONT_HAVE_NAME, OUR_DONT_HAVE)
                .put(BUFFER_NAME, OUR_BUFFER)
                .build();
        return Dictionary.builder()
                .put("m", offered)
                .put("p", hello.listenPort())
                .put("reqq", UploadQueue.CAPACITY)
                .put("v", "Headwater")
                .build()
                .encode();
    }

    /** A later handshake changes only what it mentions. */
    private void receiveHandshake(Dictionary handshake) {
        if (handshake.has("m")) {
            Dictionary offered = handshake.dictionary("m");
            theirCpa = offered.has(CPA_NAME) ? offered.integer(CPA_NAME, 0, 255) : theirCpa;
            theirDontHave = offered.has(DONT_HAVE_NAME) ? offered.integer(DONT_HAVE_NAME, 0, 255) : theirDontHave;
            theirBuffer = offered.has(BUFFER_NAME) ? offered.integer(BUFFER_NAME, 0, 255) : theirBuffer;
        }
        theirPort = handshake.has("p") ? handshake.integer("p", 0, PeerAddress.MAX_PORT) : theirPort;
        shell.deliver(new PeerMessage.Hello(theirPort, theirCpa != UNSUPPORTED));
    }

    private static Dictionary.Builder cpa(String type, PeerId requester, int sequence) {
        return Dictionary.builder()
                .put("type", type)
                .put("requester", requester.bytes())
                .put("seq", sequence);
    }

    private PeerMessage decodeCpa(Dictionary message) {
        PeerId requester = new PeerId(message.bytes("requester"));
        int sequence = message.integer("seq", 0, Integer.MAX_VALUE);
        return switch (message.text("type")) {
            case "query" ->
                new PeerMessage.ChainQuery(requester, sequence, message.integer("ttl", 1, Integer.MAX_VALUE));
            case "reply" ->
                new PeerMessage.ChainReply(
                        requester,
                        sequence,
                        new PeerId(message.bytes("responder")),
                        Bitfields.unpack(message.bytes("pieces"), pieceCount),
                        message.integer("life", 0, Integer.MAX_VALUE));
            default -> throw new FormatException("a CPA message must be a query or a reply");
        };
    }

    private void sendIfSupported(int extension, Bytes payload) {
        if (extension != UNSUPPORTED) {
            shell.write(new WireMessage.Extended(extension, payload));
        }
    }
}
