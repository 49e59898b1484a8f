package dev.headwater.cli.common;

import dev.headwater.backplane.edge.Limit;
import dev.headwater.backplane.edge.Network;
import dev.headwater.loadtest.result.Requirement;
import dev.headwater.server.ServerSettings;
import dev.headwater.server.api.AdminToken;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.format.Quantity;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.tracker.Site;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.UnknownHostException;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine;

/** Parses the values of options. Each error says what was expected. */
public final class Converters {
    private static final Pattern HOST_AND_PORT = Pattern.compile("(?:(\\[[^]]+]|[^:]*):)?(\\d+)");

    private Converters() {}

    public static void register(CommandLine commandLine) {
        registerForAnAgent(commandLine);
        commandLine
                .registerConverter(TitleId.class, withMessage(TitleId::new))
                .registerConverter(Policy.class, withMessage(Policy::named))
                .registerConverter(Site.class, withMessage(Site::parse))
                .registerConverter(Network.class, withMessage(Network::parse))
                .registerConverter(Limit.class, withMessage(Limit::named))
                .registerConverter(ViewerToken.class, text -> new ViewerToken(text.strip()))
                .registerConverter(Requirement.class, withMessage(Requirement::parse))
                .registerConverter(Instant.class, withMessage(Converters::instant))
                .registerConverter(AdminToken.class, withMessage(AdminToken::new));
    }

    /** Registers only the converters whose classes are in the agent's archive. */
    public static void registerForAnAgent(CommandLine commandLine) {
        commandLine
                .registerConverter(Logging.Format.class, withMessage(Logging.Format::named))
                .registerConverter(Duration.class, withMessage(text -> Duration.ofMillis(Quantity.TIME.parse(text))))
                .registerConverter(URI.class, withMessage(Converters::httpUrl))
                .registerConverter(InetAddress.class, withMessage(Converters::host))
                .registerConverter(InetSocketAddress.class, withMessage(Converters::hostAndPort));
    }

    /** An HTTP address, or a path alone. */
    public static final class UrlOrPath implements CommandLine.ITypeConverter<URI> {
        @Override
        public URI convert(String text) throws Exception {
            return text.strip().matches("(/[\\w.-]+)+")
                    ? URI.create(text.strip())
                    : withMessage(Converters::httpUrl).convert(text);
        }
    }

    /** A UDP tracker's address. */
    public static final class UdpUrl implements CommandLine.ITypeConverter<URI> {
        @Override
        public URI convert(String text) throws Exception {
            Matcher url = Pattern.compile("udp://([A-Za-z0-9.-]+|\\[[\\p{XDigit}:]+]):(\\d+)(/announce)?")
                    .matcher(text.strip());
            if (!url.matches()) {
                throw new CommandLine.TypeConversionException(
                        "'" + text + "' is not a URL such as udp://tracker.example:6969");
            }
            withMessage(Converters::port).convert(url.group(2));
            return new URI(url.group());
        }
    }

    /** The names of the policies, for help and completion. */
    public static final class PolicyNames implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return Policy.labels().iterator();
        }
    }

    /** A rate such as 4mbit, in bytes per second. */
    public static final class Rate implements CommandLine.ITypeConverter<Long> {
        @Override
        public Long convert(String text) throws Exception {
            return withMessage(Quantity.RATE::parse).convert(text);
        }
    }

    /** A size such as 2GB, in bytes. */
    public static final class Size implements CommandLine.ITypeConverter<Long> {
        @Override
        public Long convert(String text) throws Exception {
            return withMessage(Quantity.SIZE::parse).convert(text);
        }
    }

    /** A port, where 0 stands for any free one. */
    public static final class Port implements CommandLine.ITypeConverter<Integer> {
        @Override
        public Integer convert(String text) throws Exception {
            return withMessage(Converters::port).convert(text);
        }
    }

    /** One of "on", "ask" and "off", in upper or lower case. */
    public static final class WatchSharing implements CommandLine.ITypeConverter<ServerSettings.Sharing> {
        @Override
        public ServerSettings.Sharing convert(String text) {
            return Arrays.stream(ServerSettings.Sharing.values())
                    .filter(sharing -> sharing.name().equalsIgnoreCase(text.strip()))
                    .findFirst()
                    .orElseThrow(() -> new CommandLine.TypeConversionException("'" + text + "' is not on, ask or off"));
        }
    }

    /** Parses an HTTP URL, and removes any trailing slash so that a path can be appended. */
    private static URI httpUrl(String text) {
        try {
            URI url = new URI(text.strip().replaceFirst("/+$", ""));
            boolean isHttp = "http".equalsIgnoreCase(url.getScheme()) || "https".equalsIgnoreCase(url.getScheme());
            if (isHttp
                    && url.getHost() != null
                    && url.getPort() <= PeerAddress.MAX_PORT
                    && url.getRawQuery() == null
                    && url.getRawFragment() == null
                    && url.getRawUserInfo() == null) {
                return url;
            }
            throw new URISyntaxException(text, "not a plain HTTP address");
        } catch (URISyntaxException e) {
            throw new FormatException("'" + text + "' is not a URL such as http://origin.example:8080", e);
        }
    }

    private static Instant instant(String text) {
        try {
            return OffsetDateTime.parse(text.strip()).toInstant();
        } catch (DateTimeParseException e) {
            throw new FormatException("'" + text + "' is not a moment such as 2026-03-01T20:00:00Z", e);
        }
    }

    private static InetAddress host(String text) {
        try {
            return InetAddress.getByName(text);
        } catch (UnknownHostException e) {
            throw new FormatException("'" + text + "' is not an address or a known host", e);
        }
    }

    /** Parses HOST:PORT. A port without a host means loopback. */
    private static InetSocketAddress hostAndPort(String text) {
        Matcher parts = HOST_AND_PORT.matcher(text);
        if (!parts.matches()) {
            throw new FormatException("'" + text + "' is not HOST:PORT, such as 127.0.0.1:8090 or [::1]:8090");
        }
        return new InetSocketAddress(host(Objects.requireNonNullElse(parts.group(1), "")), port(parts.group(2)));
    }

    private static int port(String text) {
        if (!text.matches("\\d{1,5}") || Integer.parseInt(text) > PeerAddress.MAX_PORT) {
            throw new FormatException("'" + text + "' is not a port from 0 to " + PeerAddress.MAX_PORT);
        }
        return Integer.parseInt(text);
    }

    private static <T> CommandLine.ITypeConverter<T> withMessage(Function<String, T> parser) {
        return text -> {
            try {
                return parser.apply(text);
            } catch (FormatException e) {
                throw new CommandLine.TypeConversionException(e.getMessage());
            }
        };
    }
}
