package dev.headwater.system.rig;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import tools.jackson.databind.JsonNode;

/** Runs tests and players in headless Chromium. The page and the media are on different web origins, as in real use. */
public final class Browser {
    private static final String HLS_JS = "/META-INF/maven/org.webjars.npm/hls.js/pom.properties";

    private Browser() {}

    /** Runs one of the files under {@code src/test/browser}, which drive Chromium. */
    public static void runSuite(String suite, Map<String, String> settings) {
        Map<String, String> environment = new HashMap<>(settings);
        environment.put("CHROMIUM", Tools.chromium());
        environment.put("TOKEN", Program.TOKEN);
        Path file = Program.ROOT.resolve("system-tests/src/test/browser/" + suite + ".test.js");
        String report = new Program(environment, List.of(Tools.node(), "--test-reporter=tap", file))
                // This limit is generous, because each test in the suite has time limits of its own.
                .finishWithin(Duration.ofMinutes(6))
                .succeeded()
                .output();

        assertThat(report).contains("# fail 0", "# skipped 0").doesNotContain("# pass 0");
    }

    /** Plays a URL with unmodified hls.js for that many seconds, and returns what {@code player.js} has recorded. */
    public static JsonNode play(String url, int seconds) throws IOException {
        String chromium = Tools.chromium();
        Path site = TempFiles.folder();
        copy("/META-INF/resources/webjars/hls.js/" + hlsJsVersion() + "/dist/hls.min.js", site.resolve("hls.js"));
        copy("/player.js", site.resolve("player.js"));
        Files.writeString(
                site.resolve("index.html"),
                "<!doctype html><video muted></video><script src=hls.js></script><script src=player.js></script>");
        CompletableFuture<String> report = new CompletableFuture<>();
        try (StaticFileServer server = new StaticFileServer(site)) {
            server.route("/report", exchange -> {
                report.complete(new String(exchange.getRequestBody().readAllBytes(), UTF_8));
                exchange.sendResponseHeaders(204, -1);
            });
            String page = server.url() + "/index.html?seconds=" + seconds + "&src=" + URLEncoder.encode(url, UTF_8);
            Program browser = new Program(Map.of(), command(chromium, page));
            try {
                return Http.json(report.completeOnTimeout("", seconds + 90L, TimeUnit.SECONDS)
                        .thenApply(text -> requireNonNull(text.isEmpty() ? null : text, browser::errors))
                        .join());
            } finally {
                // Debian's command is a script. Ending only the script would leave the browser playing.
                ProcessHandle.of(browser.pid()).stream()
                        .flatMap(ProcessHandle::descendants)
                        .toList()
                        .forEach(ProcessHandle::destroy);
                browser.close();
            }
        }
    }

    /** No name resolves, so nothing that Chromium would do by itself can leave the machine. */
    private static List<String> command(String chromium, String page) {
        List<String> command = new ArrayList<>(List.of(
                chromium,
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--no-proxy-server",
                "--mute-audio",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--disable-dev-shm-usage",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                "--autoplay-policy=no-user-gesture-required",
                "--remote-debugging-port=0",
                "--user-data-dir=" + TempFiles.folder(),
                page));
        if (System.getProperty("user.name").equals("root")) {
            command.add(1, "--no-sandbox");
        }
        return command;
    }

    private static String hlsJsVersion() throws IOException {
        try (InputStream content = Browser.class.getResourceAsStream(HLS_JS)) {
            Properties properties = new Properties();
            properties.load(content);
            return properties.getProperty("version");
        }
    }

    private static void copy(String resource, Path to) throws IOException {
        try (InputStream content = Browser.class.getResourceAsStream(resource)) {
            Files.copy(content, to);
        }
    }
}
