package dev.headwater.agent.session;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.PieceTimes;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.lang.ref.WeakReference;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Decodes briefings (a title's metainfo, timeline and policy) off the event loop, because a long title's takes a while.
 * Agents that share an instance, on whatever threads, also share one decoded copy of the title that they all watch.
 */
public final class Briefings {

    private final Executor reader = new ThreadPoolExecutor(
            0, 1, 1, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), new DefaultThreadFactory("agent-briefing", true));
    private WeakReference<@Nullable Decoded> latest = new WeakReference<>(null);

    record Decoded(Briefing briefing, PieceTimes times, String etag) {}

    /** Completes on the loop, whether it succeeds or fails. */
    CompletableFuture<Decoded> decode(Bytes encoded, Executor loop) {
        return CompletableFuture.supplyAsync(() -> decode(encoded), reader)
                .whenCompleteAsync((decoded, failure) -> {}, loop);
    }

    private synchronized Decoded decode(Bytes encoded) {
        String etag = Hashes.etagOf(encoded);
        Decoded decoded = latest.get();
        if (decoded == null || !decoded.etag().equals(etag)) {
            Briefing briefing = Briefing.decode(encoded);
            Manifest manifest = briefing.manifest();
            decoded = new Decoded(
                    briefing,
                    new PieceTimes(manifest.timeline(), manifest.layout().pieceCount()),
                    etag);
            latest = new WeakReference<>(decoded);
        }
        return decoded;
    }
}
