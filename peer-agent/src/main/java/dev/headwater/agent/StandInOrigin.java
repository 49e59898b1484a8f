package dev.headwater.agent;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.FileResponse;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.http.ServedFile;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.Metainfo;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.Timeline;
import dev.headwater.swarm.title.TitleFile;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerAddress;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Answers for a {@link StandIn} as origin and as tracker. Its one title is a playlist and some segments of zeros. */
@ChannelHandler.Sharable
final class StandInOrigin extends SimpleChannelInboundHandler<FullHttpRequest> {
    private static final String TRACKER = "/announce";
    /** Enough for the JVM to compile the code that every piece passes through. */
    private static final int SEGMENTS = 30;

    private static final int SEGMENT_MILLIS = 2_000;
    private static final int PIECES_PER_SEGMENT = 6;
    private static final Bytes PIECE = Bytes.adopt(new byte[2 * PieceLayout.MIN_PIECE_LENGTH]);

    final Manifest title = title();

    final StandInTracker signalling = new StandInTracker();
    private final List<PeerAddress> announced = new ArrayList<>();

    @Override
    protected void channelRead0(ChannelHandlerContext context, FullHttpRequest request) {
        if (signalling.accepts(context.channel(), request)) {
            return;
        }
        RequestTarget target = RequestTarget.parse(request.uri());
        int file = TitlePath.parse(request.uri())
                .map(address -> title.indexOf(address.path()))
                .orElse(-1);
        if (file >= 0) {
            FileResponse plan = FileResponse.to(false, request.headers()::get, ServedFile.of(title, file));
            send(context, plan.status(), plan.headers(), Bytes.adopt(new byte[(int) plan.bodyLength()]));
        } else if (target.path().startsWith(Briefing.PREFIX)) {
            send(
                    context,
                    200,
                    Map.of(),
                    new Briefing(title, TRACKER, Policy.DEFAULT, Tuning.DEFAULTS, Briefing.UNLIMITED).encode());
        } else if (target.path().equals(TRACKER)) {
            AnnounceReply reply = new AnnounceReply(30, 0, announced.size() + 1, announced, announced);
            announced.add(new PeerAddress(
                    Bytes.adopt(InetAddress.getLoopbackAddress().getAddress()),
                    Announce.fromQuery(target).port()));
            send(context, 200, Map.of(), reply.encode());
        } else {
            send(context, 200, Map.of(), PIECE);
        }
    }

    /** An agent that hangs up in the middle of an answer is no fault here. */
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        context.close();
    }

    private static void send(ChannelHandlerContext context, int status, Map<String, String> headers, Bytes body) {
        FullHttpResponse response = new DefaultFullHttpResponse(
                HttpVersion.HTTP_1_1, HttpResponseStatus.valueOf(status), Unpooled.wrappedBuffer(body.buffer()));
        headers.forEach(response.headers()::set);
        response.headers().set("Content-Length", body.length());
        context.writeAndFlush(response);
    }

    private static Manifest title() {
        List<TitleFile> files = new ArrayList<>(List.of(new TitleFile("index.m3u8", PIECE.length())));
        for (int segment = 0; segment < SEGMENTS; segment++) {
            files.add(new TitleFile(segment + ".ts", (long) PIECES_PER_SEGMENT * PIECE.length()));
        }
        PieceLayout layout = new PieceLayout(PIECE.length(), files);
        ByteBuffer hashes = ByteBuffer.allocate(layout.pieceCount() * Metainfo.HASH_LENGTH);
        Bytes hash = Hashes.ofPiece(layout, 0, PIECE.buffer());
        while (hashes.hasRemaining()) {
            hashes.put(hash.buffer());
        }
        Metainfo metainfo = new Metainfo(new TitleId("warm-up"), layout, Bytes.adopt(hashes.array()));
        List<Timeline.Cue> cues = IntStream.range(1, layout.pieceCount())
                .mapToObj(piece -> new Timeline.Cue(piece, (piece - 1) / PIECES_PER_SEGMENT * SEGMENT_MILLIS))
                .toList();
        Timeline timeline = new Timeline(SEGMENTS * SEGMENT_MILLIS, List.of(new Timeline.Track("", List.of(0), cues)));
        return new Manifest(
                metainfo, Hashes.ofInfo(metainfo), PIECE, files.get(0).path(), List.of(), timeline);
    }
}
