package dev.headwater.backplane.cluster;

import dev.headwater.swarm.format.FormatException;
import io.lettuce.core.RedisURI;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where Redis or Valkey is. The URL may hold a password, so no error repeats it. */
public final class RedisAddress {
    private static final Set<String> SCHEMES = Set.of("redis", "rediss", "redis-sentinel", "rediss-sentinel");
    private static final String FORM =
            "the URL must read redis://[[USER]:PASSWORD@]HOST[:PORT], with rediss:// for TLS,"
                    + " or redis-sentinel://HOST:PORT,HOST:PORT#MASTER";

    private static final Pattern USER = Pattern.compile("://([^:@/]+):[^@/]*@");
    private static final Pattern NAME_AND_PORT = Pattern.compile("([\\w.-]+):(\\d{1,5})");

    private final RedisURI uri;

    private RedisAddress(RedisURI uri) {
        this.uri = uri;
    }

    /** A password that is given apart takes the place of the URL's, and needs no escaping. */
    public static RedisAddress parse(String url, @Nullable String password) {
        RedisURI uri = read(url.strip()).orElseThrow(() -> new FormatException(FORM));
        if (password != null) {
            Matcher user = USER.matcher(url);
            if (user.find()) {
                uri.setAuthentication(user.group(1), password.toCharArray());
            } else {
                uri.setAuthentication(password);
            }
        }
        return new RedisAddress(uri);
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

    /** Lettuce takes the port for part of a name that has an underscore, as a container's often does. */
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
