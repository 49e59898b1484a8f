package dev.headwater.agent.gateway;

import io.netty.util.NetUtil;
import java.util.Collection;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Checks a request's Host header, to prevent DNS rebinding. Without the check, a web page could point its own name at
 * this machine, and the browser would then treat the gateway as part of that page's site.
 */
final class AllowedHosts {
    private final Set<String> allowed;

    AllowedHosts(Collection<String> allowed) {
        this.allowed = allowed.stream().map(AllowedHosts::nameOf).collect(Collectors.toUnmodifiableSet());
    }

    /**
     * An IP address is always allowed, since it cannot be rebound. So is a request with no Host, which no browser
     * sends.
     */
    boolean allows(@Nullable String host) {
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
