package dev.headwater.system.browser;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.system.rig.Browser;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Ports;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.StartOrder;
import dev.headwater.system.rig.TempFiles;
import dev.headwater.system.rig.Tools;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the tests under {@code src/test/browser}, which drive Chromium, against a real origin. */
@Order(StartOrder.LONGEST)
class BrowserIT {
    private static final Map<String, String> ENVIRONMENT = new HashMap<>();
    private static Program origin;

    @BeforeAll
    static void publish() throws IOException {
        Tools.node();
        Tools.chromium();
        Path show = Media.show();
        String remux = "-i " + show.resolve("index.m3u8") + " -c copy -bsf:a aac_adtstoasc ";
        ENVIRONMENT.put("SHOW", show.toString());
        ENVIRONMENT.put("LADDER", Media.ladder().toString());
        ENVIRONMENT.put(
                "RANGES",
                Media.ffmpeg(
                                TempFiles.folder(),
                                remux + "-hls_time 2 -hls_playlist_type vod -hls_segment_type fmp4"
                                        + " -hls_flags single_file @/première~+~(1).m3u8")
                        .toString());
        ENVIRONMENT.put(
                "DASH",
                Media.ffmpeg(TempFiles.folder(), remux + "-tag:v avc1 -tag:a mp4a -t 8 -seg_duration 2 @/show.mpd")
                        .toString());
        ENVIRONMENT.put(
                "MP4",
                Media.ffmpeg(TempFiles.folder(), remux + "-t 8 @/show.mp4").toString());
        origin = Program.headwater(
                "up", "--data", TempFiles.folder(), "--port", 0, "--foreign-swarms", 4, "--report-interval", "1s");
        ENVIRONMENT.put("ORIGIN", origin.url().toString());
    }

    @AfterAll
    static void stop() {
        if (origin != null) {
            origin.close();
            assertThat(origin.errors()).doesNotContain("ERROR", "WARN");
        }
    }

    @Test
    void tabsTradeThroughCoturnWithMintedCredentials() {
        int port = Ports.free();
        Path folder = TempFiles.folder();
        String options = "-n --no-cli --no-tls --no-dtls --listening-ip=127.0.0.1 --relay-ip=127.0.0.1"
                + " --allow-loopback-peers --realm=test --use-auth-secret --static-auth-secret=hush --log-file=stdout"
                + " --listening-port=" + port + " --pidfile=" + folder.resolve("pid") + " --db=" + folder.resolve("db");
        try (Program relay = Program.start((Object[]) (Tools.coturn() + " " + options).split(" "));
                Program up = Program.headwater(
                        "up",
                        "--data=" + TempFiles.folder(),
                        "--port=0",
                        "--report-interval=1s",
                        "--turn-secret=hush",
                        "--ice-server=turn:127.0.0.1:" + port + "?transport=udp")) {
            Ports.awaitOpen(port, relay);
            Browser.runSuite(
                    "turn",
                    Map.of("SHOW", ENVIRONMENT.get("SHOW"), "ORIGIN", up.url().toString()));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"swarm", "fallback", "proxies", "changes", "scripts", "watch", "stock", "package", "console"})
    void passes(String suite) {
        Browser.runSuite(suite, ENVIRONMENT);
    }
}
