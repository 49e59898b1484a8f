package dev.headwater.agent.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import dev.headwater.agent.cache.DiskCache;
import dev.headwater.agent.cache.PieceCache;
import dev.headwater.agent.metrics.AgentMetrics;
import dev.headwater.agent.net.Transport;
import dev.headwater.agent.origin.Fetcher;
import dev.headwater.agent.origin.OriginClient;
import dev.headwater.agent.origin.Refusal;
import dev.headwater.agent.peers.PeerNetwork;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.ByteRange;
import dev.headwater.swarm.http.ServedFile;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.http.ViewerToken;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** An open title on a real event loop, cache and HTTP client, with a {@link FakeOrigin} and a {@link ManualClock}. */
abstract class TitleFixture {
    static final Duration TIMEOUT = Duration.ofSeconds(30);

    final ManualClock clock = new ManualClock();
    FakeOrigin origin;
    OpenTitle title;

    private final EventLoopGroup loops = Transport.loops("test", 1);
    private final PlayerRevisions revisions = new PlayerRevisions(clock::nowMillis);
    private DiskCache disk;
    private Surroundings surroundings;
    private int readers;

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        EventLoop loop = loops.next();
        AgentMetrics metrics = new AgentMetrics();
        origin = new FakeOrigin();
        disk = DiskCache.open(folder, 64 << 20, loop);
        surroundings = new Surroundings(
                loop,
                new OriginClient(origin.url(), new Fetcher(loop), metrics),
                new PeerNetwork(
                        loop, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), Long.MAX_VALUE, metrics),
                new PieceCache(disk),
                metrics,
                new Briefings(),
                false);
    }

    @AfterEach
    void stop() throws IOException {
        origin.close();
        loops.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
        disk.close();
    }

    void open(ViewerToken token) {
        title = onLoop(() -> new OpenTitle(SampleTitle.ID, token, surroundings, clock));
    }

    /** Opens the title, and waits until it has a session and the tracker has heard of it. */
    AgentSession openAndJoin(ViewerToken token) {
        long announces = origin.count("event=started");
        open(token);
        AgentSession session = awaitState(TitleState.Sharing.class).session();
        result(onLoop(title::checked));
        awaitTrue(() -> origin.count("event=started") > announces);
        return session;
    }

    /** Lets the time between two checks pass, and waits until the origin's answer has been acted on. */
    void poll() {
        advance(BriefingPoller.POLL_MILLIS);
        result(onLoop(() -> {
            title.onTick();
            return title.checked();
        }));
    }

    <S extends TitleState> S awaitState(Class<S> type) {
        awaitTrue(() -> type.isInstance(title.state()));
        return type.cast(state());
    }

    TitleState state() {
        return onLoop(title::state);
    }

    /** The condition runs on the event loop. */
    void awaitTrue(Callable<Boolean> condition) {
        await().atMost(TIMEOUT).pollInterval(Duration.ofMillis(5)).until(() -> onLoop(condition));
    }

    void advance(long millis) {
        run(() -> clock.advance(millis));
    }

    FileReader reader(String path, ViewerToken token) {
        return onLoop(() -> new FileReader(
                ++readers,
                new TitlePath(SampleTitle.ID, path),
                token,
                title,
                surroundings.origin(),
                revisions.of(SampleTitle.ID, "player")));
    }

    CompletableFuture<ServedFile> describe(FileReader reader) {
        return onLoop(() -> reader.describe(Optional.of(new ByteRange(0, Long.MAX_VALUE))));
    }

    /** Reads until it has at least the bytes before {@code until}, as a request for the whole file would. */
    Bytes read(FileReader reader, ServedFile file, long from, long until) {
        ByteArrayOutputStream content = new ByteArrayOutputStream();
        while (from + content.size() < until) {
            content.writeBytes(result(onLoop(() -> reader.read(file, from + content.size(), file.length())))
                    .toArray());
        }
        return Bytes.adopt(content.toByteArray());
    }

    Bytes readWhole(String path, ViewerToken token) {
        FileReader reader = reader(path, token);
        try {
            ServedFile file = result(describe(reader));
            return read(reader, file, 0, file.length());
        } finally {
            run(reader::close);
        }
    }

    boolean hasCachedBriefing() {
        return result(onLoop(() -> surroundings.cache().briefing(SampleTitle.ID)))
                .isPresent();
    }

    <T> T onLoop(Callable<T> action) {
        return loops.submit(action).syncUninterruptibly().getNow();
    }

    void run(Runnable action) {
        loops.submit(action).syncUninterruptibly();
    }

    static <T> T result(CompletableFuture<T> future) {
        return future.copy().orTimeout(TIMEOUT.toSeconds(), TimeUnit.SECONDS).join();
    }

    static void assertRefused(int status, Runnable action) {
        assertThat(Refusal.in(catchThrowable(action::run)).map(Refusal::status)).contains(status);
    }
}
