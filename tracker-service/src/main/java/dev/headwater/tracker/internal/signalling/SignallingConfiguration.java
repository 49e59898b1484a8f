package dev.headwater.tracker.internal.signalling;

import dev.headwater.backplane.cluster.Deployment;
import dev.headwater.backplane.replication.internal.Backplane;
import dev.headwater.backplane.swarms.SwarmRegistry;
import dev.headwater.backplane.swarms.Swarms;
import dev.headwater.tracker.TrackerSettings;
import dev.headwater.tracker.internal.core.Tracker;
import dev.headwater.tracker.internal.core.TrackerMetrics;
import dev.headwater.tracker.internal.udp.ConnectionIds;
import java.net.InetAddress;
import java.security.SecureRandom;
import java.time.Clock;
import java.util.function.BiPredicate;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Creates the signalling's state, and connects it to the other trackers. */
@Configuration(proxyBeanMethods = false)
class SignallingConfiguration {
    @Bean
    ForeignSwarms foreignSwarms(Tracker tracker, Backplane backplane, TrackerSettings settings) {
        Swarms local = new SwarmRegistry(new SecureRandom().nextLong());
        Swarms swarms = settings.foreignSwarms() > 0
                ? backplane.replicate(local, "foreign-swarms", tracker.peerTimeout(), tracker::nowMillis)
                : local;
        return new ForeignSwarms(tracker, settings.foreignSwarms(), settings.foreignPeers(), swarms);
    }

    @Bean
    SignallingRouter signallingRouter(Tracker tracker, ForeignSwarms foreign, Backplane backplane) {
        return new SignallingRouter(tracker, foreign, backplane);
    }

    @Bean
    WebSocketTracker webSocketTracker(
            Tracker tracker,
            ForeignSwarms foreign,
            SignallingRouter router,
            TrackerMetrics metrics,
            Deployment deployment,
            TrackerSettings settings) {
        IceServers ice = new IceServers(settings, Clock.systemUTC());
        ConnectionIds proofs = new ConnectionIds(deployment.secret(), System::currentTimeMillis);
        BiPredicate<Long, InetAddress> isProof = (id, address) -> {
            synchronized (proofs) {
                return proofs.isValid(id, address);
            }
        };
        WebSocketTracker webSockets = new WebSocketTracker(
                (client, host, out) -> new SignallingSession(
                        tracker, foreign, router, tab -> ice.forTab(client, host, tab), metrics, client, out),
                new AgentSignalling.Shared(tracker, router, ice, isProof, metrics),
                tracker.peerTimeout());
        metrics.watchSignalling(webSockets::connections, foreign::peers);
        return webSockets;
    }
}
