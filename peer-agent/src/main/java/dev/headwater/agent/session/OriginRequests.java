package dev.headwater.agent.session;

import dev.headwater.agent.origin.Fetcher;
import dev.headwater.agent.origin.OriginClient;
import dev.headwater.agent.origin.PieceExchange;
import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.PeerEngine;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.Manifest;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Carries out an engine's requests to the origin, and tells it how each ends. */
final class OriginRequests {
    private static final Logger LOG = LoggerFactory.getLogger(OriginRequests.class);

    private final Manifest manifest;
    private final OriginClient origin;
    private final EngineDriver driver;
    private final BiFunction<Integer, Bytes, CompletableFuture<Void>> keeper;
    private final Runnable onDoubt;
    private final Set<PieceExchange> underWay = new HashSet<>();

    /** {@code keeper} checks and stores a piece, and throws if it is not genuine. */
    OriginRequests(
            Manifest manifest,
            OriginClient origin,
            EngineDriver driver,
            BiFunction<Integer, Bytes, CompletableFuture<Void>> keeper,
            Runnable onDoubt) {
        this.manifest = manifest;
        this.origin = origin;
        this.driver = driver;
        this.keeper = keeper;
        this.onDoubt = onDoubt;
    }

    void ask(Command.AskOrigin ask) {
        PieceExchange exchange = new PieceExchange(
                ask.piece(),
                answer -> driver.tell((engine, now) -> engine.onOriginAnswer(now, ask.piece(), answer)),
                () -> driver.tell(PeerEngine::onOriginCall),
                () -> driver.tell(PeerEngine::onOriginWaitEnded),
                streams -> driver.tell((engine, now) -> engine.onOriginStreams(streams)));
        underWay.add(exchange);
        origin.piece(manifest, ask.toRequest(manifest.infoHash()), exchange)
                .whenComplete((content, failure) -> underWay.remove(exchange))
                .thenCompose(content -> content.map(bytes -> keeper.apply(exchange.piece(), bytes))
                        .orElse(CompletableFuture.completedFuture(null)))
                .exceptionally(failure -> {
                    LOG.debug(
                            "No piece {} of '{}' from the origin: {}",
                            exchange.piece(),
                            manifest.id(),
                            Fetcher.describe(failure));
                    // A wait holds no claim, and the piece may since have been asked for again.
                    if (!exchange.isWaiting()) {
                        driver.tell((engine, now) -> engine.onOriginFailure(now, exchange.piece()));
                    }
                    onDoubt.run();
                    return null;
                });
    }

    void cancel(int piece) {
        underWay.stream()
                .filter(exchange -> exchange.piece() == piece && !exchange.isWaiting())
                .toList()
                .forEach(PieceExchange::cancel);
    }
}
