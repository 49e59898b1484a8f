package dev.headwater.system.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.headwater.backplane.cluster.Redis;
import dev.headwater.backplane.cluster.RedisAddress;
import dev.headwater.system.rig.Ports;
import dev.headwater.system.rig.RedisSentinel;
import dev.headwater.system.rig.RedisServer;
import dev.headwater.system.rig.StartOrder;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests which user a replica logs in to a real Redis as, both directly and through a real Sentinel. */
@Order(StartOrder.BRIEF)
class RedisLoginIT {
    private final RedisServer server = new RedisServer();

    @AfterEach
    void stop() {
        server.close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            app@            | s3:cr@t     | app
            app:@           | s3:cr@t     | app
            app:outdated@   | s3:cr@t     | app
            app:s3%3Acr%40t@|             | app
            ops%40example:@ | s3:cr@t     | ops@example
            :outdated@      | p@ss/word#1 | default
            p%40ss%2Fword%231@ |          | default
            """)
    void theUserIsTheOneInTheUrl(String userInfo, String password, String user) throws IOException {
        addUser(server, "app");
        addUser(server, "ops@example");

        try (Redis redis = new Redis(RedisAddress.parse(server.url().replace("//", "//" + userInfo), password))) {
            assertThat(usersOf(server)).containsExactly(user);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''                        | app@             | s3:cr@t |       |
            requirepass s3:cr@t       | app@             | s3:cr@t |       |
            requirepass s3:cr@t       | app:s3%3Acr%40t@ |         |       |
            requirepass another       | app@             | s3:cr@t |       | another
            user watch on >mine +@all | app@             | s3:cr@t | watch | mine
            """)
    void aSentinelGetsItsOwnLoginOrElseThePasswordOfRedis(
            String rules, String userInfo, String password, String sentinelUser, String sentinelPassword)
            throws IOException {
        addUser(server, "app");
        String access = sentinelUser == null ? rules : rules + "\nuser default off";

        try (RedisSentinel sentinel = new RedisSentinel(server, access)) {
            String oneDownAndOneUp = "127.0.0.1:" + Ports.free() + "," + sentinel.authority();
            String url = "redis-sentinel://" + userInfo + oneDownAndOneUp + "#main";
            try (Redis redis = new Redis(RedisAddress.parse(url, password, sentinelUser, sentinelPassword))) {
                assertThat(usersOf(server)).containsExactly("app");
            }
        }
    }

    @Test
    void aReplicaAsksTheSentinelAgainWhenThePrimaryDies() throws IOException {
        try (RedisServer next = new RedisServer();
                RedisSentinel sentinel = new RedisSentinel(server, "requirepass another")) {
            addUser(server, "app");
            addUser(next, "app");
            String url = "redis-sentinel://app@" + sentinel.authority() + "#main";
            try (Redis redis = new Redis(RedisAddress.parse(url, "s3:cr@t", null, "another"))) {
                sentinel.switchTo(next);
                server.close();

                await().untilAsserted(() -> assertThat(usersOf(next)).containsExactly("app"));
            }
        }
    }

    @Test
    void aRefusalSaysWhetherItIsTheSentinelsOrThePrimarysAndRepeatsNoPassword() throws IOException {
        try (RedisSentinel sentinel = new RedisSentinel(server, "requirepass another")) {
            String url = "redis-sentinel://" + sentinel.authority() + "#main";

            assertThatThrownBy(() -> new Redis(RedisAddress.parse(url, RedisServer.PASSWORD, null, "wrong-one")))
                    .hasMessageContainingAll("--redis-sentinel-password", "WRONGPASS")
                    .hasMessageNotContainingAny("wrong-one", RedisServer.PASSWORD);
            assertThatThrownBy(() -> new Redis(RedisAddress.parse(url, "wrong-one", null, "another")))
                    .hasMessageContainingAll("--redis-url", "WRONGPASS")
                    .hasMessageNotContainingAny("sentinel", "wrong-one", "another");
        }
    }

    private static void addUser(RedisServer redis, String name) throws IOException {
        assertThat(redis.tell("ACL SETUSER " + name + " on >s3:cr@t ~* &* +@all"))
                .doesNotContain("ERR");
    }

    /**
     * Lists the users of Headwater's own connections. Those last sent XTRIM or PING, and unlike a Sentinel's they have
     * no name.
     */
    private static List<String> usersOf(RedisServer redis) throws IOException {
        return redis.tell("CLIENT LIST")
                .lines()
                .filter(client -> client.contains(" name= ") && client.matches(".* cmd=(xtrim|ping) .*"))
                .map(client -> client.replaceAll(".* user=(\\S+).*", "$1"))
                .toList();
    }
}
