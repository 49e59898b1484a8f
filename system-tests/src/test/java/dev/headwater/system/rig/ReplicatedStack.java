package dev.headwater.system.rig;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.server.api.TitleView;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.PeerState;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.origin.Standing;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.PeerId;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Two servers and two trackers behind nginx and a CDN, on one PostgreSQL, one Redis and one bucket. */
public final class ReplicatedStack implements AutoCloseable {
    private final List<BlockingCallDetector> watches = new ArrayList<>();
    private final List<JsonNode> resources = Manifests.kustomized("k8s");
    private final RedisServer redis = new RedisServer();
    private final OutsideDatabase database = OutsideDatabase.start();
    private final String bucket = S3Server.newBucket();
    private final int cdnPort = Ports.free();
    private final List<Pod> trackers = List.of(pod("headwater-tracker", null), pod("headwater-tracker", null));
    private final List<Pod> servers = trackers.stream()
            .map(tracker -> pod("headwater-server", tracker.url()))
            .toList();
    private final Nginx proxy = Nginx.before(urlsOf(servers), urlsOf(trackers));
    private Nginx cdn = Nginx.cdn(cdnPort, proxy.url());

    /** Starts all four replicas at the same moment on an empty database, so that they race to migrate it. */
    public ReplicatedStack() throws IOException {
        servers.get(0).start();
        trackers.get(0).start();
        servers.get(1).startQuickly();
        trackers.get(1).startQuickly();
        pods().forEach(Pod::awaitReady);
    }

    private Pod pod(String deployment, URI tracker) {
        Map<String, String> secret = Map.of(
                "HEADWATER_ADMIN_TOKEN", Program.TOKEN,
                "HEADWATER_REDIS_PASSWORD", RedisServer.PASSWORD,
                "AWS_ACCESS_KEY_ID", S3Server.ACCESS_KEY,
                "AWS_SECRET_ACCESS_KEY", S3Server.SECRET_KEY);
        Map<String, String> changes = Map.of(
                "HEADWATER_PUBLIC_URL",
                "",
                "HEADWATER_JDBC_URL",
                database.jdbcUrl(),
                "HEADWATER_REDIS_URL",
                redis.url(),
                "HEADWATER_S3_BUCKET",
                bucket + "/folder",
                "HEADWATER_S3_ENDPOINT",
                S3Server.endpoint(),
                "HEADWATER_S3_CACHE_SIZE",
                "16MB",
                "HEADWATER_CDN_URL",
                Ports.urlOf(cdnPort).toString(),
                "HEADWATER_UDP_TRACKER_URL",
                "udp://127.0.0.1:" + cdnPort,
                "HEADWATER_TRUSTED_PROXY",
                "127.0.0.1",
                "HEADWATER_DRAIN_TIME",
                "3s");
        return new Pod(resources, deployment, secret, changes, tracker);
    }

    public Pod server(int index) {
        return servers.get(index);
    }

    public Pod tracker(int index) {
        return trackers.get(index);
    }

    public List<Pod> pods() {
        return Stream.concat(servers.stream(), trackers.stream()).toList();
    }

    /** Returns the sum of a metric over both servers. */
    public double metric(String prefix) {
        return servers.stream().mapToDouble(server -> server.metric(prefix)).sum();
    }

    public URI url() {
        return proxy.url();
    }

    public TitleView publish(Path folder) throws IOException {
        return Origins.publish(url(), Origins.freshId(), folder);
    }

    /** Sends a request to the admin API of one server. */
    public HttpResponse<byte[]> send(String method, int server, String path, byte[] body) {
        return Http.send(
                method, server(server).url() + "/api/v1/" + path, body, "Authorization", "Bearer " + Program.TOKEN);
    }

    /**
     * Asks one server for a piece that is not urgent, and returns the status. Each server is asked by a peer of its
     * own.
     */
    public int askFor(TitleView title, String tokenPrefix, int piece, int server) {
        PeerId id = new PeerId(Bytes.utf8(Integer.toString(server).repeat(20)));
        PeerState peer = new PeerState(id, 7000 + server, true, Standing.EMPTY, false, new BitSet());
        PieceRequest request =
                new PieceRequest(InfoHash.fromHex(title.infoHash()), piece, Reason.MISSING, 60_000, peer);
        return Http.get(server(server).url() + tokenPrefix + request.target()).statusCode();
    }

    /** Starts another reverse proxy, which leads to just one server and one tracker. */
    public Nginx proxyTo(int index) throws IOException {
        return Nginx.before(List.of(server(index).url()), List.of(tracker(index).url()));
    }

    public RedisServer redis() {
        return redis;
    }

    public String bucket() {
        return bucket;
    }

    public Nginx cdn() {
        return cdn;
    }

    public boolean isCachedByTheCdn(String path) {
        Http.get(cdn().url() + path, "Authorization", "Bearer " + Program.TOKEN);
        return Http.get(cdn().url() + path).headers().allValues("X-Cache").equals(List.of("HIT"));
    }

    /** Starts to look for blocking calls on the event loops of the first server and the first tracker. */
    public void watchLoops() throws IOException {
        watches.add(new BlockingCallDetector(server(0).program()));
        watches.add(new BlockingCallDetector(tracker(0).program()));
    }

    public void assertNoLoopHasBlocked() throws IOException {
        assertThat(watches).isNotEmpty();
        for (BlockingCallDetector watch : watches) {
            watch.assertNoLoopHasBlocked();
        }
    }

    public void restartCdn() throws IOException {
        cdn.close();
        cdn = Nginx.cdn(cdnPort, proxy.url());
    }

    private static List<URI> urlsOf(List<Pod> pods) {
        return pods.stream().map(Pod::url).toList();
    }

    @Override
    public void close() throws Exception {
        pods().forEach(Pod::close);
        List.of(proxy, cdn).forEach(Nginx::close);
        redis.close();
        database.close();
    }
}
