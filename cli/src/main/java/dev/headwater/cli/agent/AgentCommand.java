package dev.headwater.cli.agent;

import dev.headwater.agent.Agent;
import dev.headwater.agent.AgentSettings;
import dev.headwater.agent.LinkSettings;
import dev.headwater.agent.Rehearsal;
import dev.headwater.agent.net.Transport;
import dev.headwater.cli.common.Converters;
import dev.headwater.cli.common.Lifetime;
import dev.headwater.cli.common.Logging;
import dev.headwater.cli.common.ServerOption;
import dev.headwater.cli.common.ServiceCommand;
import dev.headwater.cli.internal.AllowOriginOption;
import dev.headwater.cli.internal.OptionAlias;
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
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Runs an agent until the process is told to stop. */
@Command(
        name = AgentCommand.NAME,
        description = "Run a peer, with a local HTTP gateway from which any player can play any title.",
        footer = {
            "",
            "Example:",
            "  headwater agent --server http://origin.example:8080 --upload-limit 4mbit",
            "  mpv http://127.0.0.1:8090/titles/film/index.m3u8"
        })
public final class AgentCommand extends ServiceCommand {
    public static final String NAME = "agent";

    @Spec
    private CommandSpec command;

    @Mixin
    private ServerOption server;

    @Option(
            names = "--listen",
            paramLabel = "HOST:PORT",
            defaultValue = "127.0.0.1:8090",
            description = "The gateway's address, for players, /metrics and /health. Default: 127.0.0.1:8090")
    private InetSocketAddress listen;

    @Option(
            names = "--peer-port",
            paramLabel = "N",
            converter = Converters.Port.class,
            description = "The port on which other peers connect, by TCP and UDP. Default: any free port")
    private int peerPort;

    @Option(
            names = "--peer-host",
            paramLabel = "HOST",
            description = "The address on which other peers connect. Default: all addresses of this machine")
    private @Nullable InetAddress peerHost;

    @Option(names = "--map-port", description = "Ask the router to forward the peer port, by PCP, NAT-PMP or UPnP")
    private boolean mapsPort;

    @Option(
            names = "--forwarded",
            description = "The router or cloud already forwards --peer-port to this machine, for TCP and UDP")
    private boolean isForwarded;

    @Option(
            names = "--no-plain-links",
            description = "Do not trade with peers that cannot encrypt, such as stock BitTorrent clients")
    private boolean noPlainLinks;

    @Option(
            names = "--cache",
            paramLabel = "DIR",
            description = "The folder for cached pieces. Default: ~/.cache/headwater")
    private Path cache = Path.of(System.getProperty("user.home"), ".cache", "headwater");

    @Option(
            names = "--cache-size",
            paramLabel = "SIZE",
            defaultValue = "2GB",
            converter = Converters.Size.class,
            description = "The maximum size of the cache. Default: 2GB")
    private long cacheBytes;

    @Option(
            names = "--upload-limit",
            paramLabel = "RATE",
            converter = Converters.Rate.class,
            description = "The maximum upload rate, such as 4mbit; 0 turns uploading off. Default: no limit")
    private long uploadBytesPerSecond = AgentSettings.UNLIMITED;

    @Option(
            names = "--linger",
            paramLabel = "TIME",
            defaultValue = "10m",
            description = "How long to keep seeding a title after its player has finished. Default: 10m")
    private Duration linger;

    @Option(
            names = "--skip-warm-up",
            description = "Do not warm up the JVM at start. That saves a second of work, but the first title starts"
                    + " some tenths of a second later")
    private boolean skipWarmUp;

    @Option(names = "--skip-rehearsal", description = "Another name for --skip-warm-up")
    private boolean skipWarmUpAlias;

    @Option(names = "--no-reports", description = "Do not send playback quality reports to the server")
    private boolean noReports;

    @Option(
            names = "--allow-host",
            paramLabel = "NAME",
            split = ",",
            description = "A host name that the gateway accepts in the Host header; may be repeated."
                    + " Default: only localhost and IP addresses")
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
                allowed.origins(),
                new LinkSettings(forwarding(), !noPlainLinks));
        Agent agent = lifetime.start(() -> Agent.start(settings));
        // The warm-up comes after the ports are open, so that a player that connects early is not refused.
        if (!skipsWarmUp()) {
            lifetime.start(AgentCommand::warmUp);
        }
        return "Play at " + agent.gatewayUrl()
                + "/titles/ID/ENTRY, the path that 'headwater show ID' gives (peers connect on port " + agent.peerPort()
                + ")";
    }

    private LinkSettings.Forwarding forwarding() {
        if (isForwarded && (mapsPort || peerPort == 0)) {
            throw new ParameterException(
                    command.commandLine(), "--forwarded needs --peer-port, and excludes --map-port");
        }
        if (isForwarded) {
            return LinkSettings.Forwarding.BY_HAND;
        }
        return mapsPort ? LinkSettings.Forwarding.MAPPED : LinkSettings.Forwarding.NONE;
    }

    boolean skipsWarmUp() {
        return OptionAlias.resolveFlag(command, "--skip-warm-up", skipWarmUp, "--skip-rehearsal", skipWarmUpAlias);
    }

    /** Loads logging and Netty. The main method calls this on another thread while it parses the options. */
    public static void loadLibraries() {
        LoggerFactory.getILoggerFactory();
        Transport.load();
    }

    /**
     * Plays a made-up title on loopback, because a cold JVM would add half a second to the first real title. It costs a
     * second or two at start, and some memory.
     *
     * <p>It runs through {@link Lifetime#start}, so that a signal waits until it has removed its temporary folder. It
     * leaves nothing to close.
     */
    private static AutoCloseable warmUp() {
        Logging.beQuiet();
        try {
            Rehearsal.play(Path.of(System.getProperty("java.io.tmpdir")));
        } catch (IOException e) {
            LoggerFactory.getLogger(AgentCommand.class)
                    .warn("The first title will start a little slowly, since the warm-up failed: {}", e.toString());
        } finally {
            Logging.speakUp();
        }
        return () -> {};
    }
}
