package dev.headwater.cli.agent;

import dev.headwater.agent.Agent;
import dev.headwater.agent.AgentSettings;
import dev.headwater.agent.Rehearsal;
import dev.headwater.agent.net.Transport;
import dev.headwater.cli.common.AllowOriginOption;
import dev.headwater.cli.common.Converters;
import dev.headwater.cli.common.Lifetime;
import dev.headwater.cli.common.Logging;
import dev.headwater.cli.common.ServerOption;
import dev.headwater.cli.common.ServiceCommand;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Runs an agent until the process is told to stop. */
@Command(
        name = AgentCommand.NAME,
        description = "Run a peer, with a gateway on which any player can open any title.",
        footer = {
            "",
            "Example:",
            "  headwater agent --server http://origin.example:8080 --upload-limit 4mbit",
            "  mpv http://127.0.0.1:8090/titles/film/index.m3u8"
        })
public final class AgentCommand extends ServiceCommand {
    public static final String NAME = "agent";

    @Mixin
    private ServerOption server;

    @Option(
            names = "--listen",
            paramLabel = "HOST:PORT",
            defaultValue = "127.0.0.1:8090",
            description = "Where players connect, and /metrics and /health are. Default: 127.0.0.1:8090")
    private InetSocketAddress listen;

    @Option(
            names = "--peer-port",
            paramLabel = "N",
            converter = Converters.Port.class,
            description = "The TCP port for other peers. Default: any free one")
    private int peerPort;

    @Option(
            names = "--peer-host",
            paramLabel = "HOST",
            description = "The address for other peers. Default: all of this machine's")
    private @Nullable InetAddress peerHost;

    @Option(names = "--cache", paramLabel = "DIR", description = "Where pieces are kept. Default: ~/.cache/headwater")
    private Path cache = Path.of(System.getProperty("user.home"), ".cache", "headwater");

    @Option(
            names = "--cache-size",
            paramLabel = "SIZE",
            defaultValue = "2GB",
            converter = Converters.Size.class,
            description = "The most that the cache may hold. Default: 2GB")
    private long cacheBytes;

    @Option(
            names = "--upload-limit",
            paramLabel = "RATE",
            converter = Converters.Rate.class,
            description = "Such as 4mbit; 0 uploads nothing. Default: no limit")
    private long uploadBytesPerSecond = AgentSettings.UNLIMITED;

    @Option(
            names = "--linger",
            paramLabel = "TIME",
            defaultValue = "10m",
            description = "How long a title is shared after its player has finished. Default: 10m")
    private Duration linger;

    @Option(
            names = "--skip-rehearsal",
            description =
                    "Spare a second of work at start, and let the first title start some tenths of a second later")
    private boolean skipRehearsal;

    @Option(names = "--no-reports", description = "Do not tell the server how viewings go")
    private boolean noReports;

    @Option(
            names = "--allow-host",
            paramLabel = "NAME",
            split = ",",
            description = "A name by which players may ask for the gateway; may be repeated."
                    + " Default: only localhost and addresses")
    private List<String> hostNames = new ArrayList<>();

    @Mixin
    private AllowOriginOption allowed;

    @Override
    protected String start(Lifetime lifetime) throws IOException {
        AgentSettings settings = new AgentSettings(
                server.url(),
                listen,
                new InetSocketAddress(peerHost, peerPort),
                cache,
                cacheBytes,
                uploadBytesPerSecond,
                linger,
                !noReports,
                hostNames,
                allowed.origins());
        Agent agent = lifetime.start(() -> Agent.start(settings));
        // With the ports open, so that a player that is early need not try again.
        if (!skipRehearsal) {
            lifetime.start(AgentCommand::rehearse);
        }
        return "Play at " + agent.gatewayUrl()
                + "/titles/ID/ENTRY, the path that 'headwater show ID' gives (peers connect on port " + agent.peerPort()
                + ")";
    }

    public static void loadLibraries() {
        LoggerFactory.getILoggerFactory();
        Transport.load();
    }

    /** As a part of the start, so that a signal waits for it to clear its folder away. It leaves nothing to stop. */
    private static AutoCloseable rehearse() {
        Logging.beQuiet();
        try {
            Rehearsal.play(Path.of(System.getProperty("java.io.tmpdir")));
        } catch (IOException e) {
            LoggerFactory.getLogger(AgentCommand.class)
                    .warn("The first title will start a little slowly, since the rehearsal failed: {}", e.toString());
        } finally {
            Logging.speakUp();
        }
        return () -> {};
    }
}
