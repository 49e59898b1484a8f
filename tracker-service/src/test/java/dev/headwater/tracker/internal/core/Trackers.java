package dev.headwater.tracker.internal.core;

import dev.headwater.backplane.edge.Edge;
import dev.headwater.backplane.edge.EdgeSettings;
import dev.headwater.backplane.swarms.SwarmRegistry;
import dev.headwater.backplane.titles.AccessPolicy;
import dev.headwater.backplane.titles.Listing;
import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.backplane.tokens.Keyring;
import dev.headwater.backplane.tokens.TokenKey;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.TitleId;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.net.InetAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.function.LongSupplier;

/** Builds trackers for tests, without Spring or sockets. */
public final class Trackers {
    public static final Client LOCAL = new Client(InetAddress.getLoopbackAddress(), null);

    private Trackers() {}

    /** A public title whose info hash is twenty times 'a', and a private one with 'b'. */
    public static TitleDirectory twoTitles() {
        TitleDirectory titles = new TitleDirectory();
        titles.replaceAll(
                List.of(
                        new Listing(new TitleId("open"), new InfoHash(Bytes.utf8("a".repeat(20))), UUID.randomUUID()),
                        new Listing(
                                new TitleId("shut"),
                                new InfoHash(Bytes.utf8("b".repeat(20))),
                                UUID.randomUUID(),
                                true)),
                new Keyring(List.of(TokenKey.generate(Instant.EPOCH)), null));
        return titles;
    }

    public static Tracker of(TitleDirectory titles, LongSupplier clockMillis) {
        Edge edge = new Edge(EdgeSettings.DEFAULTS, new SimpleMeterRegistry(), () -> 0);
        return new Tracker(
                new AccessPolicy(titles, edge),
                titles,
                new SwarmRegistry(1),
                Duration.ofSeconds(30),
                new SiteLocator(List.of()),
                clockMillis);
    }
}
