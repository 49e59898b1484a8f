package dev.headwater.tracker.internal.core;

import dev.headwater.backplane.replication.internal.Backplane;
import dev.headwater.backplane.swarms.SwarmRegistry;
import dev.headwater.backplane.swarms.Swarms;
import dev.headwater.backplane.titles.AccessPolicy;
import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.tracker.TrackerSettings;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Creates the {@link Tracker} that all protocols share. */
@Configuration(proxyBeanMethods = false)
class TrackerCoreConfiguration {
    @Bean
    Tracker tracker(
            AccessPolicy access,
            TitleDirectory titles,
            SwarmRegistry local,
            Backplane backplane,
            TrackerSettings settings) {
        LongSupplier clockMillis = () -> TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
        Swarms swarms = backplane.replicate(local, "swarms", Tracker.peerTimeoutFor(settings.interval()), clockMillis);
        return new Tracker(access, titles, swarms, settings.interval(), new SiteLocator(settings.sites()), clockMillis);
    }
}
