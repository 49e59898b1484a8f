package dev.headwater.swarm.session.internal;

import dev.headwater.swarm.engine.EngineConfig;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.session.internal.port.PeerTransport;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.tracker.PeerId;
import java.util.function.IntUnaryOperator;

/**
 * What a session is told once.
 *
 * @param times when each piece plays; made from the briefing, and shared by sessions of the same title
 * @param seed decides every random choice of the engine
 * @param playerTimesReads true if the player measures its downloads by itself, as it does through an agent; false if it
 *     is told their rate, as it is in a tab, and so does not take a wait for peers for a slow link
 */
public record SessionSettings(Swarm swarm, PieceTimes times, PeerId self, long seed, boolean playerTimesReads) {
    /**
     * The part of a {@link Briefing} that a session needs. The simulator has no briefing, and makes this itself.
     *
     * @param originStreams how many viewers the origin could carry with no swarm
     * @param lengthOf gives each piece's length in bytes
     */
    public record Swarm(Policy policy, Tuning tuning, int originStreams, IntUnaryOperator lengthOf) {
        public static Swarm of(Briefing briefing) {
            return new Swarm(
                    briefing.policy(),
                    briefing.tuning(),
                    briefing.originStreams(),
                    briefing.manifest().layout()::lengthOf);
        }
    }

    EngineConfig engineConfig(SessionPorts ports) {
        PeerTransport transport = ports.transport();
        return new EngineConfig(
                times,
                swarm.policy(),
                transport.mayUpload() ? swarm.tuning() : swarm.tuning().with(Setting.UPLOAD_SLOTS, 0),
                self,
                transport.listenPort(),
                ports.store().roomAhead(),
                swarm.originStreams(),
                seed,
                transport.firstLinkMillis());
    }
}
