package dev.headwater.backplane.cluster;

import static java.util.Objects.requireNonNullElse;

import dev.headwater.swarm.format.FormatException;
import io.lettuce.core.RedisURI;
import java.net.URI;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The address and credentials of a Redis or Valkey. The URL may hold a password, so no error message repeats it. */
public final class RedisAddress {
    private static final Set<String> SCHEMES = Set.of("redis", "rediss", "redis-sentinel", "rediss-sentinel");
    private static final String FORM =
            "the URL must read redis://[[USER]:PASSWORD@]HOST[:PORT], with rediss:// for TLS,"
                    + " or redis-sentinel://HOST:PORT,HOST:PORT#MASTER";

    private static final Pattern NAME_AND_PORT = Pattern.compile("([\\w.-]+):(\\d{1,5})");

    private final RedisURI uri;

    private RedisAddress(RedisURI uri) {
        this.uri = uri;
    }

    /** As {@link #parse(String, String, String, String)}, for Sentinels that have no login of their own. */
    public static RedisAddress parse(String url, @Nullable String password) {
        return parse(url, password, null, null);
    }

    /**
     * Reads a URL, and the credentials that are given apart from it, which need no escaping.
     *
     * @param password takes the place of the URL's. With it, a lone word before the URL's {@code @} is the user's name;
     *     without it, that word is the password
     * @param sentinelUser the user on the Sentinels, or null for their default user
     * @param sentinelPassword that user's password, or null if it is the same as Redis's
     */
    public static RedisAddress parse(
            String url, @Nullable String password, @Nullable String sentinelUser, @Nullable String sentinelPassword) {
        RedisURI uri = read(url.strip()).orElseThrow(() -> new FormatException(FORM));
        if (uri.getSentinels().isEmpty() && (sentinelUser != null || sentinelPassword != null)) {
            throw new FormatException("a Sentinel's user or password needs a URL that starts with redis-sentinel://");
        }
        String userInfo = userInfoOf(url.strip());
        int colon = userInfo.indexOf(':');
        if (password != null) {
            logIn(uri, colon < 0 ? userInfo : userInfo.substring(0, colon), password);
        }
        // Lettuce gives the URL's credentials to the primary alone. The default user of a Sentinel that has no password
        // accepts any, so it does no harm to offer Redis's.
        String redisPassword = requireNonNullElse(password, userInfo.substring(colon + 1));
        String offered = requireNonNullElse(sentinelPassword, redisPassword);
        if (!offered.isEmpty()) {
            uri.getSentinels().forEach(sentinel -> logIn(sentinel, requireNonNullElse(sentinelUser, ""), offered));
        }
        return new RedisAddress(uri);
    }

    /** {@link URI#getUserInfo} is null for a list of hosts, and for a name that has an underscore. */
    private static String userInfoOf(String url) {
        String authority = requireNonNullElse(URI.create(url).getAuthority(), "");
        return authority.substring(0, Math.max(0, authority.lastIndexOf('@')));
    }

    private static void logIn(RedisURI node, String user, String password) {
        if (user.isEmpty()) {
            node.setAuthentication(password);
        } else {
            node.setAuthentication(user, password);
        }
    }

    private static Optional<RedisURI> read(String url) {
        try {
            return Optional.of(url)
                    .filter(text -> SCHEMES.contains(text.split("://", 2)[0]))
                    .map(RedisURI::create)
                    .map(RedisAddress::withItsPort)
                    .filter(uri ->
                            !uri.getSentinels().isEmpty() || uri.getHost().matches("[\\w.-]+|\\[[\\w:.]+]"));
        } catch (IllegalArgumentException | IllegalStateException malformed) {
            return Optional.empty();
        }
    }

    /**
     * Separates the port from a host name that has an underscore, as containers' names often do. Lettuce reads such a
     * name and its port as one host name.
     */
    private static RedisURI withItsPort(RedisURI uri) {
        Matcher both = NAME_AND_PORT.matcher(String.valueOf(uri.getHost()));
        if (both.matches()) {
            uri.setHost(both.group(1));
            uri.setPort(Integer.parseInt(both.group(2)));
        }
        return uri;
    }

    RedisURI uri() {
        return uri;
    }

    @Override
    public String toString() {
        return uri.getSentinels().isEmpty() ? uri.getHost() + ":" + uri.getPort() : uri.getSentinelMasterId();
    }
}
