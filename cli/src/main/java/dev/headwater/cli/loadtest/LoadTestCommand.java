package dev.headwater.cli.loadtest;

import dev.headwater.agent.Rehearsal;
import dev.headwater.cli.catalog.CatalogClient;
import dev.headwater.cli.common.Lifetime;
import dev.headwater.cli.common.Logging;
import dev.headwater.cli.common.ServerOption;
import dev.headwater.cli.common.Terminal;
import dev.headwater.cli.internal.OptionAlias;
import dev.headwater.loadtest.fleet.Fleet;
import dev.headwater.loadtest.fleet.FleetMetrics;
import dev.headwater.loadtest.fleet.Plan;
import dev.headwater.loadtest.fleet.Shard;
import dev.headwater.loadtest.fleet.Snapshot;
import dev.headwater.loadtest.fleet.Staging;
import dev.headwater.loadtest.fleet.WarmUp;
import dev.headwater.loadtest.player.Programme;
import dev.headwater.loadtest.result.Recording;
import dev.headwater.simulator.scenario.Draft;
import dev.headwater.simulator.scenario.Key;
import dev.headwater.simulator.scenario.Scenarios;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.title.TitleId;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Plays a published title to a fleet of real agents. */
@Command(
        name = "loadtest",
        description = "Play a published title to a fleet of real agents, each with a player that checks its bytes.",
        footer = {
            "",
            "Examples:",
            "  headwater loadtest --title film --viewers 200 --require 'offload>=0.9,continuity>=0.99'",
            "  headwater loadtest --title film --scenario evening --plain --report baseline.html",
            "  headwater loadtest --title film --viewers 2000 --shards 4 --shard-index 0 --json > shard-0.json"
        })
public final class LoadTestCommand implements Callable<Integer> {

    private static final int DEFAULT_VIEWERS = 20;
    private static final long RESULTS_TIMEOUT_SECONDS = 15;

    @Spec
    private CommandSpec command;

    @Mixin
    private ServerOption server;

    @Option(names = "--title", paramLabel = "ID", required = true, description = "The title to play")
    private TitleId title;

    @Option(
            names = "--token",
            paramLabel = "TOKEN",
            description = "A viewer token, for a private title. It is safer to set HEADWATER_TOKEN")
    private @Nullable ViewerToken token;

    @Option(
            names = "--viewers",
            paramLabel = "N",
            description = "The number of viewers, in all shards together. Default: the scenario's, or 20")
    private @Nullable Integer viewers;

    @Option(
            names = "--scenario",
            paramLabel = "SCENARIO",
            description =
                    "A built-in scenario's name, or a YAML file. Default: all join within 10 s and watch to the end")
    private @Nullable String scenario;

    @Option(
            names = "--set",
            paramLabel = "KEY=VALUE",
            split = ",",
            description = "Change a key of the scenario; may be repeated")
    private Map<String, String> changes = new LinkedHashMap<>();

    @Option(
            names = "--seed",
            paramLabel = "N",
            description = "The random seed for viewers' arrivals and actions. Default: 1")
    private long seed = 1;

    @Option(names = "--plain", description = "Play over plain HTTP from the origin, with no agents, as a baseline")
    private boolean plain;

    @Option(
            names = "--rendition",
            paramLabel = "TRACK",
            description = "The rendition to play, such as 720p.m3u8. Default: the one with the highest bit rate")
    private @Nullable String rendition;

    @Option(names = "--rung", paramLabel = "TRACK", description = "Another name for --rendition")
    private @Nullable String renditionAlias;

    @Option(names = "--watch-for", paramLabel = "TIME", description = "How much of the title to play. Default: all")
    private Duration watchFor = Duration.ofMillis(Integer.MAX_VALUE);

    @Option(
            names = "--patience",
            paramLabel = "TIME",
            description = "How long a viewer waits without receiving data before it gives up. Default: 2m")
    private Duration patience = Duration.ofMinutes(2);

    @Option(
            names = "--shards",
            paramLabel = "N",
            description = "The number of processes that the viewers are divided among. Default: 1")
    private int shards = 1;

    @Option(names = "--shard-index", paramLabel = "I", description = "The number of this shard, counted from 0")
    private @Nullable Integer shardIndex;

    @Option(
            names = "--start-at",
            paramLabel = "INSTANT",
            description = "When the first viewer joins, such as 2026-03-01T20:00:00Z. Default: at once")
    private @Nullable Instant startAt;

    @Option(
            names = "--listen",
            paramLabel = "HOST:PORT",
            defaultValue = "127.0.0.1:0",
            description = "The address that serves /metrics during the test. Default: any free port on loopback")
    private InetSocketAddress listen;

    @Option(
            names = "--peer-host",
            paramLabel = "HOST",
            description = "The address on which the agents listen for peers."
                    + " Default: loopback if the server is on loopback, else all addresses")
    private @Nullable InetAddress peerHost;

    @Mixin
    private LoadTestResultOptions results;

    @Override
    public Integer call() throws IOException, InterruptedException {
        Optional<Draft> written = scenario == null ? Optional.empty() : Optional.of(Scenarios.find(scenario));
        Shard shard = checkingUsage(this::shard);
        checkingUsage(() -> staging(written, 0));
        results.check(Stream.ofNullable(scenario).map(Path::of).toList());
        Briefing briefing = new CatalogClient(server.url(), null).briefing(title, token);
        Programme programme = checkingUsage(() -> Programme.of(briefing.manifest(), rendition(), watchFor.toMillis()));
        Plan plan = new Plan(
                server.url(),
                briefing.policy(),
                programme,
                staging(written, programme.bytesPerSecond()),
                seed,
                shard,
                plain,
                peerHost(),
                patience,
                Optional.ofNullable(startAt),
                token);
        Fleet.checkRoomFor(
                plan, briefing.policy().usesPeers() ? briefing.tuning().count(Setting.MAX_NEIGHBOURS) : 0);
        return run(plan);
    }

    Optional<String> rendition() {
        return Optional.ofNullable(OptionAlias.resolve(command, "--rendition", rendition, "--rung", renditionAlias));
    }

    /** Runs the fleet. A signal stops the viewers, and the process ends once it has printed the results so far. */
    private int run(Plan plan) throws IOException, InterruptedException {
        PrintWriter err = command.commandLine().getErr();
        CountDownLatch written = new CountDownLatch(1);
        Logging.keepToErrors();
        try (Lifetime lifetime = new Lifetime()) {
            FleetMetrics metrics = lifetime.start(() -> new FleetMetrics(listen));
            err.println(plan.cast().size() + (plain ? " plain viewers" : " agents") + " play "
                    + Terminal.clock(plan.programme().durationMillis() / 1000.0) + " of '" + title
                    + "'. Metrics are at " + metrics.url());
            warmUp(plan, err);
            Fleet fleet = lifetime.start(() -> new Fleet(plan));
            AutoCloseable stopping = () -> {
                fleet.stop();
                written.await(RESULTS_TIMEOUT_SECONDS, TimeUnit.SECONDS);
            };
            lifetime.start(() -> stopping);
            LiveView view = new LiveView(err);
            try {
                Snapshot last = fleet.run(now -> {
                    metrics.show(now);
                    view.show(now);
                });
                view.clear();
                return results.write(Recording.of(plan, last));
            } finally {
                written.countDown();
            }
        }
    }

    private static void warmUp(Plan plan, PrintWriter err) throws IOException, InterruptedException {
        Rehearsal.play(Path.of(System.getProperty("java.io.tmpdir")));
        int rounds = WarmUp.roundsFor(plan);
        if (rounds > 0) {
            err.println("Warming up first, away from the origin...");
            WarmUp.play(rounds);
        }
    }

    private Shard shard() {
        if (watchFor.isZero() || patience.isZero()) {
            throw new FormatException("--watch-for and --patience must be more than 0");
        }
        if (shards > 1 && shardIndex == null) {
            throw new FormatException("--shards needs --shard-index");
        }
        if (startAt != null && Duration.between(Instant.now(), startAt).abs().toDays() > 0) {
            throw new FormatException("--start-at must be within a day of now");
        }
        return new Shard(Objects.requireNonNullElse(shardIndex, 0), shards);
    }

    private Staging staging(Optional<Draft> written, long titleBytesPerSecond) {
        Draft draft = written.orElseGet(
                () -> Staging.byDefault(Objects.requireNonNullElse(viewers, DEFAULT_VIEWERS), titleBytesPerSecond));
        for (Map.Entry<String, String> change : changes.entrySet()) {
            draft = draft.with(change.getKey(), change.getValue());
        }
        Staging staging = Staging.of(viewers == null ? draft : draft.with(Key.PEERS.path(), viewers.toString()));
        if (staging.draft().build().peers() < shards) {
            throw new FormatException("there are more shards than viewers");
        }
        return staging;
    }

    private InetAddress peerHost() throws IOException {
        if (peerHost != null) {
            return peerHost;
        }
        InetAddress origin = InetAddress.getByName(server.url().getHost());
        return origin.isLoopbackAddress()
                ? InetAddress.getByName(origin.getAddress().length == 4 ? "127.0.0.1" : "::1")
                : new InetSocketAddress(0).getAddress();
    }

    /** Reports a bad value as a usage error, which has exit status 2. */
    private <T> T checkingUsage(Supplier<T> reading) {
        try {
            return reading.get();
        } catch (FormatException e) {
            throw new ParameterException(command.commandLine(), e.getMessage(), e);
        }
    }
}
