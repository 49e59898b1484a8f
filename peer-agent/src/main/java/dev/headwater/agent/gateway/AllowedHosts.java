package dev.headwater.agent.gateway;

import io.netty.util.NetUtil;
import java.util.Collection;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The names by which the gateway may be asked. A web page whose own name has been pointed at this machine would
 * otherwise count as the same site, and reach a gateway that it has no route to.
 */
final class HostNames {
    private final Set<String> allowed;

    HostNames(Collection<String> allowed) {
        this.allowed = allowed.stream().map(HostNames::nameOf).collect(Collectors.toUnmodifiableSet());
    }

    /** An address is no name, and a request with no Host is from no browser. */
    boolean allow(@Nullable String host) {
        String name = host == null ? "localhost" : nameOf(host);
        return name.equals("localhost")
                || NetUtil.isValidIpV4Address(name)
                || NetUtil.isValidIpV6Address(name)
                || allowed.contains(name);
    }

    private static String nameOf(String host) {
        return host.strip().toLowerCase(Locale.ROOT).replaceFirst("\\.?(:\\d*)?$", "");
    }
}
