package dev.headwater.tracker;

import dev.headwater.backplane.BackplaneConfiguration;
import dev.headwater.backplane.cluster.Cluster;
import dev.headwater.backplane.cluster.Deployment;
import dev.headwater.backplane.edge.Edge;
import dev.headwater.backplane.swarms.SharedSwarms;
import dev.headwater.backplane.swarms.SwarmRegistry;
import dev.headwater.backplane.swarms.Swarms;
import dev.headwater.backplane.titles.TitleDirectory;
import io.micrometer.core.instrument.MeterRegistry;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

/** The tracker, as part of a Spring application that has a {@link TrackerSettings} bean. */
@Configuration(proxyBeanMethods = false)
@Import(BackplaneConfiguration.class)
public class TrackerConfiguration {
    @Bean
    Tracker tracker(
            TitleDirectory titles, SwarmRegistry own, Optional<Cluster> cluster, Edge edge, TrackerSettings settings) {
        Swarms swarms = shared(own, "swarms", cluster, settings);
        return new Tracker(
                titles, swarms, edge, settings.interval(), settings.sites(), TrackerConfiguration::nowMillis);
    }

    @Bean
    ForeignSwarms foreignSwarms(Tracker tracker, Optional<Cluster> cluster, TrackerSettings settings) {
        Swarms swarms = shared(
                new SwarmRegistry(new SecureRandom().nextLong()),
                "foreign-swarms",
                cluster.filter(present -> settings.foreignSwarms() > 0),
                settings);
        return new ForeignSwarms(tracker, settings.foreignSwarms(), settings.foreignPeers(), swarms);
    }

    @Bean
    Switchboard switchboard(
            Tracker tracker,
            ForeignSwarms foreign,
            Optional<Cluster> cluster,
            TrackerMetrics metrics,
            TrackerSettings settings) {
        Trunk trunk = cluster.isEmpty()
                ? Trunk.NONE
                : new RedisTrunk(cluster.get(), longestSilence(settings), TrackerConfiguration::nowMillis);
        return new Switchboard(tracker, foreign, trunk, settings.iceServers(), metrics);
    }

    @Bean
    TrackerMetrics trackerMetrics(MeterRegistry registry) {
        return new TrackerMetrics(registry);
    }

    @Bean
    WebSocketTracker webSocketTracker(
            Switchboard switchboard, ForeignSwarms foreign, TrackerMetrics metrics, TrackerSettings settings) {
        WebSocketTracker webSockets = new WebSocketTracker(switchboard, longestSilence(settings));
        metrics.watchSignalling(webSockets::connections, foreign::peers);
        return webSockets;
    }

    @Bean
    HttpTracker httpTracker(Tracker tracker, WebSocketTracker webSockets, TrackerMetrics metrics, Edge edge) {
        return new HttpTracker(tracker, webSockets, metrics, edge);
    }

    @Bean
    UdpListener udpListener(Tracker tracker, TrackerMetrics metrics, Deployment deployment, TrackerSettings settings) {
        ConnectionIds connections = new ConnectionIds(deployment.secret(), System::currentTimeMillis);
        return new UdpListener(settings.udpAddress(), new UdpTracker(tracker, connections, metrics));
    }

    @Bean
    Housekeeping housekeeping(Tracker tracker, Switchboard switchboard, TrackerMetrics metrics) {
        return new Housekeeping(tracker, switchboard, metrics);
    }

    private static Swarms shared(Swarms own, String name, Optional<Cluster> cluster, TrackerSettings settings) {
        return cluster.isEmpty()
                ? own
                : new SharedSwarms(own, cluster.get(), name, longestSilence(settings), TrackerConfiguration::nowMillis);
    }

    private static Duration longestSilence(TrackerSettings settings) {
        return Tracker.longestSilence(settings.interval());
    }

    private static long nowMillis() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
    }
}
