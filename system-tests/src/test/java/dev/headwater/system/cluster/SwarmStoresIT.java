package dev.headwater.system.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;
import static org.awaitility.Awaitility.await;

import dev.headwater.backplane.cluster.Cluster;
import dev.headwater.backplane.cluster.Deployment;
import dev.headwater.backplane.cluster.Redis;
import dev.headwater.backplane.cluster.RedisAddress;
import dev.headwater.backplane.swarms.SharedSwarms;
import dev.headwater.backplane.swarms.SwarmRegistry;
import dev.headwater.backplane.swarms.Swarms;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.Families;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.tracker.SwarmSize;
import dev.headwater.swarm.tracker.Whereabouts;
import dev.headwater.system.rig.Ports;
import dev.headwater.system.rig.RealTime;
import dev.headwater.system.rig.RedisServer;
import dev.headwater.system.rig.StartOrder;
import dev.headwater.system.rig.ThrottlingProxy;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/**
 * Runs the same tests on both kinds of {@link Swarms}: in memory, and shared through Redis. What is written through one
 * tracker is read through another.
 */
@Order(StartOrder.EARLY)
class SwarmStoresIT {
    private static final AtomicLong SKIPPED_MILLIS = new AtomicLong();
    private static final InfoHash SWARM = InfoHash.fromHex("ab".repeat(20));
    private static final PeerAddress ASKER = peer(999);

    private static PeerAddress peer(int number) {
        return new PeerAddress(Bytes.adopt(new byte[number % 2 == 0 ? 16 : 4]), 1000 + number);
    }

    /** The trackers' clock, which a test can move forward. */
    private static long now() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime()) + SKIPPED_MILLIS.get();
    }

    private static void soon(ThrowingRunnable check) {
        await().atMost(Duration.ofSeconds(30))
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(20))
                .untilAsserted(check);
    }

    abstract static class Contract {
        Swarms writer;
        Swarms reader;

        @Test
        void aSampleHasTheMembersOfItsFamiliesButNotTheAskerNorThoseThatLeft() {
            IntStream.of(1, 2, 3, 4, 999).forEach(number -> writer.join(SWARM, peer(number), false, false, now()));
            writer.leave(SWARM, peer(4));

            soon(() -> assertThat(reader.sample(SWARM, ASKER, Families.BOTH, 50))
                    .containsExactlyInAnyOrder(peer(1), peer(2), peer(3)));
            soon(() ->
                    assertThat(reader.sample(SWARM, ASKER, Families.IPV6, 50)).containsExactly(peer(2)));
            assertThat(reader.sample(SWARM, ASKER, Families.IPV4, 1)).hasSize(1);
        }

        @Test
        void aPeerCountsOnceAsWhatItLastWas() {
            writer.join(SWARM, peer(1), false, false, now());
            writer.join(SWARM, peer(2), false, false, now());
            writer.join(SWARM, peer(1), true, true, now());
            writer.join(SWARM, peer(1), true, true, now());

            soon(() -> assertThat(reader.sizes()).containsExactly(entry(SWARM, new SwarmSize(1, 1, 1))));
        }

        @Test
        void tabsAndOtherPeersAreCountedTogetherAndOfferedApart() {
            PeerAddress tab = PeerAddress.ofTab(new PeerId(Bytes.utf8("t".repeat(20))));
            writer.join(SWARM, tab, false, false, now());
            writer.join(SWARM, peer(1), false, false, now());

            soon(() -> assertThat(reader.sizeOf(SWARM).peers()).isEqualTo(2));
            assertThat(reader.sizeFor(SWARM, tab).peers()).isOne();
            assertThat(reader.sample(SWARM, ASKER, Families.BOTH, 50)).containsExactly(peer(1));
        }

        @Test
        void nearPeersAreThoseOfTheSiteAndThenTheNearestInTheTitle() {
            place(1, "far", 0, true);
            place(2, "home", 900_000, true);
            place(3, "home", 300_000, true);
            place(4, "home", 0, false);

            soon(() -> assertThat(reader.place(SWARM, ASKER, "home", new Whereabouts(0, 0, true), 10, now()))
                    .containsExactly(peer(3), peer(2), peer(1)));
        }

        @Test
        void silentPeersGoAndSoDoTheSwarmsOfDeletedTitles() {
            writer.join(SWARM, peer(1), false, false, now());
            soon(() -> assertThat(reader.sizeOf(SWARM).peers()).isOne());
            long cutoff = now() + 30_000;
            SKIPPED_MILLIS.addAndGet(60_000);
            writer.join(SWARM, peer(2), false, false, now());
            soon(() -> assertThat(reader.sizeOf(SWARM).peers()).isEqualTo(2));

            reader.expire(cutoff, swarm -> true);
            assertThat(reader.sample(SWARM, ASKER, Families.BOTH, 50)).containsExactly(peer(2));
            reader.expire(0, swarm -> false);
            assertThat(reader.sizes()).isEmpty();
        }

        private void place(int number, String site, int positionMillis, boolean reachable) {
            writer.join(SWARM, peer(number), false, false, now());
            writer.place(SWARM, peer(number), site, new Whereabouts(0, positionMillis, reachable), 0, now());
        }
    }

    @Nested
    class InMemory extends Contract {
        InMemory() {
            writer = new SwarmRegistry(1);
            reader = writer;
        }
    }

    @Nested
    class ThroughRedis extends Contract {
        @AutoClose
        private static RedisServer server;

        private final Deployment deployment = new Deployment(UUID.randomUUID(), Bytes.utf8("secret"));
        private final List<Cluster> replicas = new ArrayList<>();
        private final Redis redis;

        ThroughRedis() throws IOException {
            server = server == null ? new RedisServer() : server;
            redis = new Redis(RedisAddress.parse(server.url(), RedisServer.PASSWORD));
            writer = tracker(deployment);
            reader = tracker(deployment);
        }

        @AfterEach
        void stop() {
            replicas.forEach(Cluster::close);
            redis.close();
        }

        @Test
        void aTrackerThatStartsLaterKnowsEveryPeerAndHowLongItHasBeenSilent() {
            IntStream.range(0, 20_000).forEach(number -> writer.join(SWARM, peer(number), false, false, now()));
            soon(() -> assertThat(reader.sizeOf(SWARM).peers()).isEqualTo(20_000));
            // A record's age comes from Redis's own clock, which the test cannot move.
            RealTime.letPass(Duration.ofSeconds(1));
            long startedAt = now();

            Swarms late = tracker(deployment);

            assertThat(late.sizeOf(SWARM).peers()).isEqualTo(20_000);
            late.expire(startedAt, swarm -> true);
            assertThat(late.sizes()).isEmpty();
            assertThat(tracker(new Deployment(UUID.randomUUID(), deployment.secret()))
                            .sizes())
                    .isEmpty();
        }

        @Test
        void losingRedisLosesNoPeerAndTheNextAnnouncesMakeUpForWhatWasMissed() {
            writer.join(SWARM, peer(1), false, false, now());
            soon(() -> assertThat(reader.sizeOf(SWARM).peers()).isOne());
            server.close();
            writer.join(SWARM, peer(2), false, false, now());
            soon(() -> assertThat(redis.works()).isFalse());
            assertThat(List.of(
                            writer.sizeOf(SWARM).peers(), reader.sizeOf(SWARM).peers()))
                    .containsExactly(2, 1);

            server.start();

            soon(() -> {
                writer.join(SWARM, peer(2), false, false, now());
                assertThat(reader.sizeOf(SWARM).peers()).isEqualTo(2);
            });
        }

        @Test
        void whenThePrimaryIsDemotedATrackerFollowsItsNameToTheNewOne() throws IOException {
            try (RedisServer old = new RedisServer();
                    ThrottlingProxy name = new ThrottlingProxy(URI.create(old.url()));
                    Redis byName = new Redis(
                            RedisAddress.parse("redis://" + name.url().getAuthority(), RedisServer.PASSWORD));
                    Cluster cluster = new Cluster(byName, deployment, new SimpleMeterRegistry())) {
                Swarms moving = swarmsOf(cluster);
                name.redirectTo(URI.create(server.url()));

                assertThat(old.tell("REPLICAOF 127.0.0.1 "
                                + URI.create(server.url()).getPort()))
                        .doesNotContain("ERR");

                soon(() -> {
                    moving.join(SWARM, peer(1), false, false, now());
                    assertThat(reader.sizeOf(SWARM).peers()).isOne();
                });
            }
        }

        @Test
        void aConnectionThatWaitsLongForItsServiceToStartIsNotTakenForDead() throws Exception {
            try (RedisServer own = new RedisServer();
                    Redis unused = new Redis(RedisAddress.parse(own.url(), RedisServer.PASSWORD))) {
                int before = own.connectionsSoFar();

                await().during(Duration.ofSeconds(7))
                        .atMost(Duration.ofSeconds(30))
                        .until(unused::works);

                assertThat(own.connectionsSoFar())
                        .as("connections, of which only the one that asks is new")
                        .isEqualTo(before + 1);
            }
        }

        @Test
        void aWrongPasswordOrAddressIsNamedAndNoPasswordIsRepeated() {
            assertThatThrownBy(() -> new Redis(RedisAddress.parse(server.url(), "wrong-one")))
                    .hasMessageContainingAll("--redis-url", "WRONGPASS")
                    .hasMessageNotContaining("wrong-one");
            assertThatThrownBy(() -> new Redis(RedisAddress.parse("redis://:hidden@127.0.0.1:" + Ports.free(), null)))
                    .hasMessageContainingAll("--redis-url", "refused")
                    .hasMessageNotContaining("hidden");
        }

        private Swarms tracker(Deployment of) {
            Cluster cluster = new Cluster(redis, of, new SimpleMeterRegistry());
            replicas.add(cluster);
            return swarmsOf(cluster);
        }

        private static Swarms swarmsOf(Cluster cluster) {
            return new SharedSwarms(
                    new SwarmRegistry(1), cluster, "swarms", Duration.ofSeconds(90), SwarmStoresIT::now);
        }
    }
}
