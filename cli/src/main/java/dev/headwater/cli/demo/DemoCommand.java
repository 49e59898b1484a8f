package dev.headwater.cli.demo;

import dev.headwater.agent.Agent;
import dev.headwater.agent.AgentSettings;
import dev.headwater.cli.catalog.CatalogClient;
import dev.headwater.cli.catalog.LocalTitle;
import dev.headwater.cli.common.Converters;
import dev.headwater.cli.common.Lifetime;
import dev.headwater.cli.common.Logging;
import dev.headwater.cli.common.Screen;
import dev.headwater.cli.common.Terminal;
import dev.headwater.cli.services.Endpoint;
import dev.headwater.cli.services.Origin;
import dev.headwater.cli.services.Services;
import dev.headwater.loadtest.player.Programme;
import dev.headwater.server.ServerSettings;
import dev.headwater.server.api.AdminToken;
import dev.headwater.server.postgres.Secrets;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.scheduler.OriginScheduler;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.tracker.TrackerSettings;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.springframework.util.FileSystemUtils;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Starts an origin in a scratch folder, publishes a clip, and plays it to an audience of real agents. */
@Command(
        name = "demo",
        description = {
            "Start everything, play a clip to an audience, and show what the origin saved.",
            "On a terminal, it then keeps running until Ctrl-C."
        },
        footer = {"", "Example:", "  headwater demo holiday.mp4 --viewers 12"})
public final class DemoCommand implements Callable<Integer> {
    private static final TitleId TITLE = new TitleId("demo");
    private static final int MAX_PLAY_MILLIS = 40_000;
    private static final int MAX_VIEWERS = 50;
    private static final long CACHE_BYTES = 1L << 30;
    /** Only the start of a long film is played, so the first viewer must not fetch minutes of it. */
    private static final Tuning TUNING = Tuning.DEFAULTS.with(Setting.LOOK_AHEAD, 6_000);

    @Spec
    private CommandSpec command;

    @Parameters(
            paramLabel = "VIDEO",
            arity = "0..1",
            description = "A video file, or an HLS or DASH folder, whose first 40 s are played. Default: a"
                    + " clip that comes with Headwater")
    private @Nullable Path video;

    @Option(
            names = "--viewers",
            paramLabel = "N",
            defaultValue = "8",
            description = "The number of viewers. Default: 8")
    private int viewers;

    @Option(
            names = "--port",
            paramLabel = "N",
            converter = Converters.Port.class,
            description = "The origin's port. Default: any free one")
    private int port;

    @Override
    public Integer call() throws IOException, InterruptedException {
        if (viewers < 1 || viewers > MAX_VIEWERS) {
            throw new ParameterException(command.commandLine(), "--viewers must be from 1 to " + MAX_VIEWERS);
        }
        Logging.beQuiet();
        try (Lifetime lifetime = new Lifetime()) {
            Path scratch = lifetime.start(() -> new Scratch(Files.createTempDirectory("headwater-demo-")))
                    .folder();
            LocalTitle title = LocalTitle.at(video != null ? video : Clip.unpackInto(scratch.resolve("clip")), null);
            Endpoint endpoint = new Endpoint(onLoopback(port), null).claim(true);
            AdminToken token = new AdminToken(Secrets.generate());
            printMessage("Starting PostgreSQL, the server and the tracker...");
            Services services = startOrigin(new Origin(lifetime, scratch.resolve("origin")), endpoint, token);
            CatalogClient catalog = new CatalogClient(endpoint.localUrl(), token);
            catalog.publish(TITLE, title, bytes -> {});
            Programme programme = Programme.of(catalog.briefing(TITLE).manifest(), Optional.empty(), MAX_PLAY_MILLIS);
            List<Agent> agents = new ArrayList<>();
            while (agents.size() < viewers) {
                agents.add(lifetime.start(
                        () -> startAgent(endpoint.localUrl(), scratch.resolve("agent-" + agents.size()))));
            }
            printMessage("Published. Playing " + Terminal.clock(programme.durationMillis() / 1000.0)
                    + " of video; each viewer has an agent of its own.");
            PrintWriter out = command.commandLine().getOut();
            if (!Terminal.isOnStandardOutput()) {
                out.println("Until it ends, you can watch at " + watchUrl(endpoint.localUrl()));
            }
            out.println("The console is at " + endpoint.localUrl() + "/#token=" + token.reveal() + "\n");
            Audience audience = lifetime.start(() -> new Audience(agents, programme));
            watch(audience, new Scoreboard(audience, programme, services::originBytes), lifetime);
            if (Terminal.isOnStandardOutput() && !lifetime.hasEnded()) {
                printLinks(endpoint.localUrl(), agents.get(0).gatewayUrl(), programme.manifest());
                lifetime.await();
            }
        }
        return CommandLine.ExitCode.OK;
    }

    private static Services startOrigin(Origin origin, Endpoint endpoint, AdminToken token) throws IOException {
        ServerSettings server = new ServerSettings(
                origin.mediaFolder(),
                token,
                null,
                null,
                Policy.DEFAULT,
                TUNING,
                OriginScheduler.UNLIMITED,
                ServerSettings.Sharing.ON,
                new ServerSettings.Qos(Duration.ofSeconds(2), Duration.ofDays(1)));
        return origin.serve(
                endpoint,
                origin.embeddedDatabase(),
                server,
                new TrackerSettings(endpoint.address(), Duration.ofSeconds(10), List.of()));
    }

    private static Agent startAgent(URI server, Path cache) throws IOException {
        return Agent.start(new AgentSettings(
                server,
                onLoopback(0),
                onLoopback(0),
                cache,
                CACHE_BYTES,
                AgentSettings.UNLIMITED,
                Duration.ofHours(1)));
    }

    /** On a terminal the table is redrawn in place. Elsewhere it is logged now and then, and printed at the end. */
    private void watch(Audience audience, Scoreboard scoreboard, Lifetime lifetime)
            throws IOException, InterruptedException {
        PrintWriter out = command.commandLine().getOut();
        Screen screen = new Screen(out);
        for (int tick = 1; ; tick++) {
            Thread.sleep(250);
            // Hold the lifetime's lock, so that Ctrl-C does not close the agents while their status is being read.
            synchronized (lifetime) {
                if (lifetime.hasEnded()) {
                    return;
                }
                boolean finished = audience.hasFinished();
                List<String> lines = scoreboard.lines();
                if (Terminal.isOnStandardOutput()) {
                    screen.draw(lines);
                } else if (finished) {
                    lines.forEach(out::println);
                } else if (tick % 40 == 0) {
                    printMessage(String.join("\n", lines) + "\n");
                }
                if (finished) {
                    return;
                }
            }
        }
    }

    private void printLinks(URI origin, URI gateway, Manifest manifest) {
        PrintWriter out = command.commandLine().getOut();
        out.println("\nEverything is still running; Ctrl-C stops it and removes its files.");
        Terminal.table(
                        "ll",
                        List.of(
                                List.of(
                                        "Play it in mpv, VLC or ffplay",
                                        gateway + new TitlePath(TITLE, manifest.entry()).encoded()),
                                List.of("Watch it in a few browser tabs", watchUrl(origin)),
                                List.of("Join with a torrent client", origin + "/torrents/" + TITLE + ".torrent"),
                                List.of("Read the origin's metrics", origin + "/metrics")))
                .forEach(line -> out.println("  " + line));
    }

    private static String watchUrl(URI origin) {
        return origin + "/watch/" + TITLE;
    }

    private void printMessage(String progress) {
        command.commandLine().getErr().println(progress);
    }

    private static InetSocketAddress onLoopback(int port) {
        return new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
    }

    private record Scratch(Path folder) implements AutoCloseable {
        @Override
        public void close() throws IOException {
            FileSystemUtils.deleteRecursively(folder);
        }
    }
}
