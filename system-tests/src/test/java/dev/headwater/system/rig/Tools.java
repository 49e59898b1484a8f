package dev.headwater.system.rig;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Finds the outside programs that tests need. If one is absent its tests are skipped, or fail under CI=true. */
public final class Tools {
    private static final Map<String, Optional<String>> FOUND = new ConcurrentHashMap<>();

    private Tools() {}

    public static String ffmpeg() {
        return require("ffmpeg", "-version", "ffmpeg");
    }

    public static String ffprobe() {
        return require("ffprobe", "-version", "ffprobe");
    }

    /** The headless shell draws no window around each page, and so costs far less. */
    public static String chromium() {
        return require(
                "Chromium", "--version", "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome");
    }

    /** Node.js, with the packages of the project's package.json. */
    public static String node() {
        demand(Files.isDirectory(Program.ROOT.resolve("node_modules/playwright-core")), "node_modules (run npm ci)");
        return require("Node.js", "--version", "node");
    }

    public static String prometheus() {
        return require("Prometheus", "--version", "prometheus");
    }

    public static String promtool() {
        return require("promtool", "--version", "promtool");
    }

    public static String redis() {
        return require("Redis or Valkey", "--version", "redis-server", "valkey-server");
    }

    public static String nginx() {
        return require("nginx", "-v", "nginx", "/usr/sbin/nginx");
    }

    public static String kubectl() {
        return require("kubectl", "--help", "kubectl");
    }

    public static String compose() {
        return require("docker-compose", "--version", "docker-compose");
    }

    public static String aria2() {
        return require("aria2", "--version", "aria2c");
    }

    public static String pythonWithLibtorrent() {
        return require("Python's libtorrent", "-cimport libtorrent", "python3", "/usr/bin/python3");
    }

    public static String unshare() {
        demand(works("unshare", "-Urm", "true"), "unshare, with user namespaces allowed,");
        return "unshare";
    }

    /** The right to make network namespaces, and the tools that build routers in them. */
    public static void requireRouters() {
        demand(works("unshare", "--net", "true"), "root, for network namespaces,");
        require("iproute2", "-V", "ip");
        require("nftables", "--version", "nft");
        require("curl", "--version", "curl");
    }

    public static String miniupnpd() {
        return require("miniupnpd", "--version", "miniupnpd");
    }

    public static String coturn() {
        return require("coturn", "--version", "turnserver");
    }

    public static void requireIpv6() {
        boolean present = catchThrowable(() -> new ServerSocket(0, 1, InetAddress.getByName("::1")).close()) == null;
        demand(present, "IPv6 on loopback");
    }

    private static String require(String name, String probe, String... commands) {
        Optional<String> found = FOUND.computeIfAbsent(
                name,
                key -> Stream.of(commands)
                        .filter(command -> works(command, probe))
                        .findFirst());
        demand(found.isPresent(), name);
        return found.orElseThrow();
    }

    private static void demand(boolean present, String name) {
        assertThat(present || !"true".equals(System.getenv("CI")))
                .as("CI needs %s", name)
                .isTrue();
        assumeTrue(present, name + " is not on this machine");
    }

    private static boolean works(String... command) {
        try {
            return Program.start((Object[]) command).finish().status() == 0;
        } catch (UncheckedIOException absent) {
            return false;
        }
    }
}
