package dev.headwater.agent.origin;

import dev.headwater.agent.http.Head;
import dev.headwater.agent.internal.Clock;
import dev.headwater.swarm.pace.OriginRate;
import java.util.OptionalDouble;

/**
 * Measures the link to the origin by feeding an {@link OriginRate} from the agent's requests. Use it on the event loop.
 */
public final class LinkMeter {
    private final OriginRate rate = new OriginRate();

    public OriginRate rate() {
        return rate;
    }

    public void onPeerBytes(int bytes) {
        rate.onPeerBytes(bytes);
    }

    public OptionalDouble bytesPerSecond() {
        return rate.bytesPerSecond();
    }

    public boolean takeProbeTurn() {
        return rate.takeProbeTurn(nowMillis());
    }

    /** Wraps the listener of a request that is being sent now, so that the request is timed. */
    Fetcher.Listener watching(Fetcher.Listener next) {
        long askedAt = nowMillis();
        return new Fetcher.Listener() {
            private boolean flowing;

            @Override
            public void onHead(Head head) {
                flowing = head.status() / 100 == 2 && head.contentLength().orElse(0) >= OriginRate.LEAST_BODY_BYTES;
                if (flowing) {
                    rate.onFlowBegun(nowMillis(), askedAt);
                } else {
                    rate.onRoundTrip(nowMillis() - askedAt);
                }
                next.onHead(head);
            }

            @Override
            public void onFirstByte(byte first) {
                next.onFirstByte(first);
            }

            @Override
            public void onBytes(int count) {
                if (flowing) {
                    rate.onOriginBytes(nowMillis(), count);
                }
                next.onBytes(count);
            }

            @Override
            public void onEnd() {
                if (flowing) {
                    rate.onFlowEnded();
                }
            }
        };
    }

    private static long nowMillis() {
        return Clock.monotonicMillis();
    }
}
