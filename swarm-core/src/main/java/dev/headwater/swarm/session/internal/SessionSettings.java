package dev.headwater.swarm.session.internal;

import dev.headwater.swarm.engine.EngineConfig;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.session.internal.port.PeerTransport;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.tracker.PeerId;

/**
 * What a session is told once.
 *
 * @param times when each piece plays; made from the briefing, and shared by sessions of the same title
 * @param seed decides every random choice of the engine
 * @param playerTimesReads true if the player measures its downloads by itself, as it does through an agent; false if it
 *     is told their rate, as it is in a tab, and so does not take a wait for peers for a slow link
 */
public record SessionSettings(Briefing briefing, PieceTimes times, PeerId self, long seed, boolean playerTimesReads) {
    EngineConfig engineConfig(SessionPorts ports) {
        PeerTransport transport = ports.transport();
        return new EngineConfig(
                times,
                briefing.policy(),
                transport.mayUpload() ? briefing.tuning() : briefing.tuning().with(Setting.UPLOAD_SLOTS, 0),
                self,
                transport.listenPort(),
                ports.store().roomAhead(),
                briefing.originStreams(),
                seed,
                transport.firstLinkMillis());
    }
}
