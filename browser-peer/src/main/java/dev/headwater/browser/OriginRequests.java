package dev.headwater.browser;

import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.engine.PeerEngine;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.pace.OriginRate;
import dev.headwater.swarm.title.Manifest;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Carries out the engine's requests to the origin, and times them. */
final class OriginRequests {
    private final Manifest manifest;
    private final OriginRate rate;
    private final Intake intake;
    private final Driver driver;
    private final Page page;
    private final Map<Integer, Exchange> underWay = new TreeMap<>();
    private int requests;

    OriginRequests(Manifest manifest, OriginRate rate, Intake intake, Driver driver, Page page) {
        this.manifest = manifest;
        this.rate = rate;
        this.intake = intake;
        this.driver = driver;
        this.page = page;
    }

    void ask(Command.AskOrigin ask) {
        underWay.put(++requests, new Exchange(ask.piece(), driver.now(), null));
        page.fetch(requests, ask.toRequest(manifest.infoHash(), true).target());
    }

    void cancel(int piece) {
        for (int request : List.copyOf(underWay.keySet())) {
            Exchange exchange = underWay.get(request);
            if (exchange != null && exchange.piece() == piece && exchange.holdsClaim()) {
                end(request);
                page.abort(request);
            }
        }
    }

    void onHead(int request, int status, Map<String, String> headers) {
        Exchange exchange = underWay.get(request);
        if (exchange == null) {
            return;
        }
        OriginAnswer answer = OriginAnswer.read(
                        status,
                        name -> Optional.ofNullable(headers.get(name)).filter(value -> !value.isEmpty()),
                        exchange.asked(),
                        manifest.layout().pieceCount())
                .orElse(null);
        if (answer == null) {
            page.abort(request);
            onFailure(request);
            return;
        }
        underWay.put(request, new Exchange(exchange.asked(), exchange.askedAt(), answer));
        if (answer instanceof OriginAnswer.Piece) {
            rate.onFlowBegun(driver.now(), exchange.askedAt());
        } else {
            rate.onRoundTrip(driver.now() - exchange.askedAt());
        }
        driver.tell((engine, now) -> engine.onOriginAnswer(now, exchange.asked(), answer));
    }

    void onBody(int request, Bytes body) {
        Exchange exchange = end(request);
        if (exchange != null && exchange.holdsClaim()) {
            rate.onOriginBytes(driver.now(), body.length());
            intake.fromOrigin(exchange.piece(), body);
        } else if (exchange != null && exchange.answer() instanceof OriginAnswer.Wait) {
            boolean isCalled = body.equals(Bytes.utf8(OriginAnswer.Wait.CALL));
            driver.tell(isCalled ? PeerEngine::onOriginCall : PeerEngine::onOriginWaitEnded);
        }
    }

    void onFailure(int request) {
        Exchange exchange = end(request);
        if (exchange != null && exchange.holdsClaim()) {
            intake.onOriginFailure(exchange.piece());
        } else if (exchange != null && exchange.answer() instanceof OriginAnswer.Wait) {
            driver.tell(PeerEngine::onOriginWaitEnded);
        }
    }

    private @Nullable Exchange end(int request) {
        Exchange exchange = underWay.remove(request);
        if (exchange != null && exchange.answer() instanceof OriginAnswer.Piece) {
            rate.onFlowEnded();
        }
        return exchange;
    }

    private record Exchange(
            int asked, long askedAt, @Nullable OriginAnswer answer) {
        int piece() {
            return answer instanceof OriginAnswer.Piece granted ? granted.piece() : asked;
        }

        /** After a wait or a referral, the engine expects nothing more. */
        boolean holdsClaim() {
            return answer == null || answer instanceof OriginAnswer.Piece;
        }
    }
}
