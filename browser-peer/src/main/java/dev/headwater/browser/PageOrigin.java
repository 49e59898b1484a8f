package dev.headwater.browser;

import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.pace.OriginRate;
import dev.headwater.swarm.session.internal.port.EngineTimer;
import dev.headwater.swarm.session.internal.port.OriginHttp;
import dev.headwater.swarm.title.Manifest;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Sends a tab's requests to the origin with the page's {@code fetch}, and measures the link by them. */
final class PageOrigin implements OriginHttp {
    private final Manifest manifest;
    private final EngineTimer timer;
    private final Page page;
    private final OriginRate rate = new OriginRate();
    private final Map<Integer, Fetch> fetches = new HashMap<>();
    private int lastNumber;
    private long pieceBytes;

    /** The answer is null until the response's head has come. */
    private record Fetch(
            int askedPiece,
            long askedAt,
            Listener listener,
            @Nullable OriginAnswer answer) {}

    PageOrigin(Manifest manifest, EngineTimer timer, Page page) {
        this.manifest = manifest;
        this.timer = timer;
        this.page = page;
    }

    @Override
    public Runnable requestPiece(Command.AskOrigin request, int firstByte, Listener listener) {
        int number = ++lastNumber;
        fetches.put(number, new Fetch(request.piece(), timer.nowMillis(), listener, null));
        page.fetch(
                number, request.toRequest(manifest.infoHash(), true).target() + (firstByte > 0 ? "#" + firstByte : ""));
        return () -> {
            end(number);
            page.abort(number);
        };
    }

    @Override
    public void probe(String path, int bytes) {
        page.probe(path, bytes);
    }

    @Override
    public OriginRate rate() {
        return rate;
    }

    /** The bytes that piece requests have brought, whether or not they were genuine. */
    long pieceBytes() {
        return pieceBytes;
    }

    /** A header that is absent has an empty value. */
    void onHead(int number, int status, Map<String, String> headers) {
        Fetch fetch = fetches.get(number);
        if (fetch == null) {
            return;
        }
        OriginAnswer answer = OriginAnswer.read(
                        status,
                        name -> Optional.ofNullable(headers.get(name)).filter(value -> !value.isEmpty()),
                        fetch.askedPiece(),
                        manifest.layout().pieceCount())
                .orElse(null);
        if (answer == null) {
            page.abort(number);
            onFailure(number);
            return;
        }
        fetches.put(number, new Fetch(fetch.askedPiece(), fetch.askedAt(), fetch.listener(), answer));
        if (answer instanceof OriginAnswer.Piece) {
            rate.onFlowBegun(timer.nowMillis(), fetch.askedAt());
        } else {
            rate.onRoundTrip(timer.nowMillis() - fetch.askedAt());
        }
        fetch.listener().onAnswer(answer);
    }

    void onBody(int number, Bytes body) {
        Fetch fetch = end(number);
        if (fetch == null) {
            return;
        }
        if (fetch.answer() instanceof OriginAnswer.Piece) {
            rate.onOriginBytes(timer.nowMillis(), body.length());
            pieceBytes += body.length();
            fetch.listener().onPiece(body);
            return;
        }
        if (body.equals(Bytes.utf8(OriginAnswer.Wait.CALL))) {
            fetch.listener().onCall();
        }
        fetch.listener().onNoPiece();
    }

    void onFailure(int number) {
        Fetch fetch = end(number);
        if (fetch != null) {
            fetch.listener().onNoPiece();
        }
    }

    /** The page has timed a download by plain HTTP. */
    void onPlainTiming(long askedAt, long answeredAt, long endedAt, int bytes) {
        if (bytes >= OriginRate.LEAST_BODY_BYTES) {
            rate.onFlowBegun(answeredAt, askedAt);
            rate.onOriginBytes(endedAt, bytes);
            rate.onFlowEnded();
        }
    }

    private @Nullable Fetch end(int number) {
        Fetch fetch = fetches.remove(number);
        if (fetch != null && fetch.answer() instanceof OriginAnswer.Piece) {
            rate.onFlowEnded();
        }
        return fetch;
    }
}
