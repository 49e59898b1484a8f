package dev.headwater.agent.internal.ports;

import dev.headwater.agent.origin.Fetcher;
import dev.headwater.agent.origin.OriginClient;
import dev.headwater.agent.origin.PieceExchange;
import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.pace.OriginRate;
import dev.headwater.swarm.session.internal.port.OriginHttp;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.tracker.Nat;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends one title's piece requests with the agent's {@link OriginClient}. */
public final class HttpOrigin implements OriginHttp {
    private static final Logger LOG = LoggerFactory.getLogger(HttpOrigin.class);

    private final Manifest manifest;
    private final OriginClient client;
    private final Observer observer;
    private @Nullable CompletableFuture<?> lastProbe;

    /** Hears what a response says beyond its own piece. */
    public interface Observer {
        /** The origin has said how many viewers it could carry with no swarm. */
        void onOriginStreams(int streams);

        /** A piece has come, whose hash is not yet checked. */
        void onBytesFromOrigin(int bytes);

        void onRequestFailed();

        /** The kind of NAT to tell the origin of, or null if other peers know this one by its socket. */
        default @Nullable Nat listedNat() {
            return null;
        }
    }

    public HttpOrigin(Manifest manifest, OriginClient client, Observer observer) {
        this.manifest = manifest;
        this.client = client;
        this.observer = observer;
    }

    @Override
    public Runnable requestPiece(Command.AskOrigin request, int firstByte, Listener listener) {
        PieceExchange exchange =
                new PieceExchange(request.piece(), listener::onAnswer, listener::onCall, observer::onOriginStreams);
        client.piece(manifest, request.toRequest(manifest.infoHash()).behind(observer.listedNat()), firstByte, exchange)
                .whenComplete((content, failure) -> {
                    if (failure != null) {
                        LOG.debug(
                                "No piece {} of '{}' from the origin: {}",
                                exchange.piece(),
                                manifest.id(),
                                Fetcher.describe(failure));
                        listener.onNoPiece();
                        observer.onRequestFailed();
                    } else if (content.isPresent()) {
                        observer.onBytesFromOrigin(content.get().length());
                        listener.onPiece(content.get());
                    } else {
                        listener.onNoPiece();
                    }
                });
        return exchange::cancel;
    }

    @Override
    public void probe(String path, int bytes) {
        lastProbe = client.chunk(new TitlePath(manifest.id(), path), 0, bytes);
    }

    @Override
    public OriginRate rate() {
        return client.meter().rate();
    }

    /** Whether the link's rate is still unknown after a probe has ended, as it is when the origin is down. */
    public boolean isUnmeasurable() {
        return rate().bytesPerSecond().isEmpty() && lastProbe != null && lastProbe.isDone();
    }
}
