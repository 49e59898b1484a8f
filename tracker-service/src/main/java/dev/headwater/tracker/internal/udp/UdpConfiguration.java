package dev.headwater.tracker.internal.udp;

import dev.headwater.backplane.cluster.Deployment;
import dev.headwater.tracker.TrackerSettings;
import dev.headwater.tracker.internal.core.Tracker;
import dev.headwater.tracker.internal.core.TrackerMetrics;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Opens the UDP tracker's socket. */
@Configuration(proxyBeanMethods = false)
class UdpConfiguration {
    @Bean
    UdpListener udpListener(Tracker tracker, TrackerMetrics metrics, Deployment deployment, TrackerSettings settings) {
        ConnectionIds connections = new ConnectionIds(deployment.secret(), System::currentTimeMillis);
        return new UdpListener(
                settings.udpAddress(),
                new UdpTracker(tracker, connections, metrics),
                new StunResponder(tracker, metrics));
    }
}
