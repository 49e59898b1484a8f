package dev.headwater.tracker.internal.signalling;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.tracker.IceServer;
import dev.headwater.tracker.TrackerSettings;
import dev.headwater.tracker.internal.core.Client;
import java.security.GeneralSecurityException;
import java.time.Clock;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** Decides which STUN and TURN servers a peer is told of. Safe for many threads. */
final class IceServers {
    /** A relayed link must be able to renew its allocation until the end of a long film. */
    static final Duration CREDENTIAL_LIFETIME = Duration.ofHours(6);

    private static final Pattern HOST =
            Pattern.compile("([A-Za-z0-9.-]{1,253}|\\[[\\p{XDigit}:.]{2,45}])(?::(\\d{1,5}))?");

    /** UDP is TURN's default, and some WebKit builds refuse a URL that names it. */
    private static final Pattern UDP_TRANSPORT = Pattern.compile("\\?transport=udp$");

    private static final String MAC = "HmacSHA1";

    private final TrackerSettings settings;
    private final Clock clock;

    IceServers(TrackerSettings settings, Clock clock) {
        this.settings = settings;
        this.clock = clock;
    }

    /**
     * The URL of the STUN server for an agent, or empty if there is none. {@code host} is the request's Host header.
     */
    String forAgent(Client client, String host) {
        return namedStun().or(() -> ownStun(client, host)).map(IceServer::url).orElse("");
    }

    List<IceServer> forTab(Client client, String host, PeerId tab) {
        return Stream.concat(
                        namedStun().isPresent() ? Stream.empty() : ownStun(client, host).stream(),
                        settings.iceServers().stream()
                                .map(server -> server.needsCredentials() ? withCredentials(server, tab) : server))
                .map(server -> new IceServer(
                        UDP_TRANSPORT.matcher(server.url()).replaceFirst(""), server.username(), server.credential()))
                .toList();
    }

    private Optional<IceServer> namedStun() {
        return settings.iceServers().stream()
                .filter(server -> server.url().startsWith("stun:"))
                .findFirst();
    }

    /** The tracker cannot know its own public name, but the peer has just used it. Peers on loopback need no STUN. */
    private Optional<IceServer> ownStun(Client client, String host) {
        Matcher parts = HOST.matcher(host);
        if (!parts.matches() || client.address().isLoopbackAddress()) {
            return Optional.empty();
        }
        int urlPort = parts.group(2) == null ? settings.udpAddress().getPort() : Integer.parseInt(parts.group(2));
        int port = Objects.requireNonNullElse(settings.ice().stunPort(), urlPort);
        return port == 0 || port > PeerAddress.MAX_PORT
                ? Optional.empty()
                : Optional.of(new IceServer("stun:" + parts.group(1) + ":" + port, "", ""));
    }

    /** The scheme of coturn's {@code use-auth-secret}: the user name holds the expiry, and the password is its MAC. */
    private IceServer withCredentials(IceServer server, PeerId tab) {
        String user = clock.instant().plus(CREDENTIAL_LIFETIME).getEpochSecond() + ":"
                + tab.bytes().hex();
        try {
            Mac mac = Mac.getInstance(MAC);
            mac.init(new SecretKeySpec(settings.ice().turnSecret().getBytes(UTF_8), MAC));
            return new IceServer(
                    server.url(), user, Base64.getEncoder().encodeToString(mac.doFinal(user.getBytes(UTF_8))));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has " + MAC, e);
        }
    }
}
