package dev.headwater.tracker;

import dev.headwater.backplane.BackplaneConfiguration;
import dev.headwater.backplane.edge.Edge;
import dev.headwater.backplane.swarms.SwarmRegistry;
import dev.headwater.backplane.titles.TitleDirectory;
import io.micrometer.core.instrument.MeterRegistry;
import java.security.SecureRandom;
import java.util.concurrent.TimeUnit;
import org.springframework.boot.reactor.netty.NettyRouteProvider;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

/** The tracker, as part of a Spring application that has a {@link TrackerSettings} bean. */
@Configuration(proxyBeanMethods = false)
@Import(BackplaneConfiguration.class)
public class TrackerConfiguration {
    @Bean
    Tracker tracker(TitleDirectory titles, SwarmRegistry swarms, Edge edge, TrackerSettings settings) {
        return new Tracker(
                titles, swarms, edge, settings.interval(), settings.sites(), TrackerConfiguration::nowMillis);
    }

    @Bean
    TrackerMetrics trackerMetrics(MeterRegistry registry) {
        return new TrackerMetrics(registry);
    }

    @Bean
    WebSocketTracker webSocketTracker(Tracker tracker, TrackerMetrics metrics, TrackerSettings settings) {
        ForeignSwarms foreign = new ForeignSwarms(
                tracker, settings.foreignSwarms(), settings.foreignPeers(), new SecureRandom().nextLong());
        WebSocketTracker webSockets = new WebSocketTracker(
                new Switchboard(tracker, foreign, settings.iceServers(), metrics), tracker.longestSilence());
        metrics.watchSignalling(webSockets::connections, foreign::peers);
        return webSockets;
    }

    @Bean
    NettyRouteProvider httpTracker(Tracker tracker, WebSocketTracker webSockets, TrackerMetrics metrics, Edge edge) {
        return new HttpTracker(tracker, webSockets, metrics, edge);
    }

    @Bean
    UdpListener udpListener(Tracker tracker, TrackerMetrics metrics, TrackerSettings settings) {
        ConnectionIds connections = new ConnectionIds(TrackerConfiguration::nowMillis);
        return new UdpListener(settings.udpAddress(), new UdpTracker(tracker, connections, metrics));
    }

    @Bean
    Housekeeping housekeeping(Tracker tracker, TrackerMetrics metrics) {
        return new Housekeeping(tracker, metrics);
    }

    private static long nowMillis() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
    }
}
