package dev.headwater.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.server.store.BucketSettings;
import dev.headwater.swarm.http.AllowedOrigins;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.scheduler.OriginScheduler;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.MapConfigurationPropertySource;

class ServerPropertiesTest {
    @Test
    void theDefaultsAreThoseOfTheShortestConstructorOfTheSettings() {
        ServerSettings settings = bind("media-folder=/srv/media", "admin-token=secret");

        assertThat(settings.adminToken().reveal()).isEqualTo("secret");
        assertThat(settings)
                .isEqualTo(new ServerSettings(
                        Path.of("/srv/media"),
                        settings.adminToken(),
                        null,
                        null,
                        Policy.DEFAULT,
                        Tuning.DEFAULTS,
                        OriginScheduler.UNLIMITED));
    }

    @Test
    void everyPropertyReachesItsSetting() {
        ServerSettings settings = bind(
                "media-folder=/srv/media",
                "admin-token=secret",
                "public-url=https://origin.example",
                "tracker-url=http://tracker.example/announce",
                "public-tracker-url=/announce",
                "udp-tracker-url=udp://tracker.example:6969",
                "cdn-url=https://cdn.example",
                "policy=origin-only",
                "tuning.cpa-ttl=2",
                "egress-limit-bytes-per-second=5000",
                "watch-sharing=ask",
                "report-interval=30s",
                "viewing-retention=7d",
                "allowed-origins=https://www.example.com",
                "s3.bucket=video/headwater");

        assertThat(settings)
                .isEqualTo(new ServerSettings(
                        Path.of("/srv/media"),
                        settings.adminToken(),
                        URI.create("https://origin.example"),
                        URI.create("http://tracker.example/announce"),
                        Policy.named("origin-only"),
                        Tuning.DEFAULTS.with("cpa-ttl", "2"),
                        5000,
                        ServerSettings.Sharing.ASK,
                        new ServerSettings.Qos(Duration.ofSeconds(30), Duration.ofDays(7)),
                        new ServerSettings.Surroundings(
                                new BucketSettings("video/headwater", null, "us-east-1", 10_000_000_000L),
                                URI.create("https://cdn.example"),
                                URI.create("/announce"),
                                URI.create("udp://tracker.example:6969")),
                        new AllowedOrigins(List.of("https://www.example.com"))));
    }

    @Test
    void aMissingPropertyIsNamed() {
        assertThatThrownBy(() -> bind("media-folder=/srv/media")).hasMessageContaining("headwater.server.admin-token");
    }

    private static ServerSettings bind(String... properties) {
        MapConfigurationPropertySource source = new MapConfigurationPropertySource();
        for (String property : properties) {
            String[] nameAndValue = property.split("=", 2);
            source.put("headwater.server." + nameAndValue[0], nameAndValue[1]);
        }
        return new Binder(source)
                .bindOrCreate("headwater.server", ServerProperties.class)
                .toSettings();
    }
}
