package dev.headwater.swarm.session.internal;

import dev.headwater.swarm.session.internal.port.EngineTimer;
import dev.headwater.swarm.session.internal.port.Hasher;
import dev.headwater.swarm.session.internal.port.OriginHttp;
import dev.headwater.swarm.session.internal.port.PeerTransport;
import dev.headwater.swarm.session.internal.port.PieceStore;
import dev.headwater.swarm.session.internal.port.TrackerClient;

/** Everything outside the session that it calls. All calls, in both directions, happen on one thread. */
public record SessionPorts(
        PeerTransport transport,
        TrackerClient tracker,
        OriginHttp origin,
        PieceStore store,
        Hasher hasher,
        EngineTimer timer) {}
