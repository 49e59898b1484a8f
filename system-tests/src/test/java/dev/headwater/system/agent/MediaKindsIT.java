package dev.headwater.system.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.headwater.agent.Agent;
import dev.headwater.server.api.TitleView;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.PercentEncoding;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.system.rig.Agents;
import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.StaticFileServer;
import dev.headwater.system.rig.TempFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Each kind of media must read through an agent as it does from a plain web server. */
class MediaKindsIT {
    private static final Path FOREIGN = Program.ROOT.resolveSibling("shared/media");
    private static final String HLS = "-hls_time 2 -hls_playlist_type vod ";
    private static final String DASH = "-f dash -seg_duration 2 ";
    private static Path source;

    @RegisterExtension
    private static final Agents AGENTS = new Agents();

    @ParameterizedTest
    @CsvSource({
        "small.mp4, small.mp4", "prog_8s_dec_dashinit.mp4, prog_8s_dec_dashinit.mp4",
                "stereo_spatial.mp4, stereo_spatial.mp4",
        "hls-multivideo, master.m3u8", "hls-ts-audio-muxed-in-video, master.m3u8", "hls-sample-aes, index.m3u8",
        "hls-gap, playlist.m3u8", "dash-multi-codec, dash.mpd", "testpic_alt_seg_dur_stl, Manifest.mpd"
    })
    void madeByOtherTools(String name, String entry) throws IOException {
        Path media = FOREIGN.resolve(name);
        assumeTrue(Files.exists(media), "other projects' test media is not beside this checkout");
        Path folder = Files.isDirectory(media)
                ? media
                : Files.copy(media, TempFiles.folder().resolve(name)).getParent();

        assertReadsAsFromAPlainServer(folder, entry);
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource
    void madeByFfmpeg(String kind, String entry, String muxer) throws IOException {
        Path folder = TempFiles.folder();
        Path key = Files.writeString(folder.resolve("key.mp4"), "sixteen byte key");
        Path keyInfo = Files.writeString(TempFiles.folder().resolve("info"), "key.mp4\n" + key + "\n");
        Media.ffmpeg(folder, "-i " + source() + " -c copy " + muxer.replace("KEY", keyInfo.toString()));
        if (!muxer.contains("KEY")) {
            Files.delete(key);
        }

        TitleView title = assertReadsAsFromAPlainServer(folder, entry);

        assertThat(title.durationSeconds()).isCloseTo(kind.contains("edit") ? 9 : 12, within(0.3));
        assertThat(title.warnings())
                .filteredOn(warning -> warning.contains("even timeline"))
                .hasSize(kind.equals("MKV") ? 1 : 0);
    }

    static Stream<Arguments> madeByFfmpeg() {
        return Stream.of(
                Arguments.of("byte ranges", "i.m3u8", HLS + "-hls_segment_type fmp4 -hls_flags single_file @/i.m3u8"),
                Arguments.of("AES-128", "i.m3u8", HLS + "-hls_key_info_file KEY @/i.m3u8"),
                Arguments.of(
                        "alternate audio",
                        "m.m3u8",
                        HLS + "-master_pl_name m.m3u8 -var_stream_map v:0,agroup:a~a:0,agroup:a @/%v/i.m3u8"),
                Arguments.of("odd names", "A [1]+.M3U8", HLS + "-f hls -hls_segment_filename @/b~%d+.ts @/A~[1]+.M3U8"),
                Arguments.of("by number", "m.mpd", DASH + "-use_timeline 0 @/m.mpd"),
                Arguments.of("by time", "m.mpd", DASH + "-media_seg_name $RepresentationID$-$Time$.m4s -an @/m.mpd"),
                Arguments.of("a list", "m.mpd", DASH + "-use_template 0 -use_timeline 0 @/m.mpd"),
                Arguments.of("sidx", "m.mpd", DASH + "-single_file 1 -global_sidx 1 @/m.mpd"),
                Arguments.of("HLS and DASH", "master.m3u8", DASH + "-hls_playlist 1 @/m.mpd"),
                Arguments.of("an edit list", "a.MOV", "-output_ts_offset -3 -avoid_negative_ts disabled @/a.MOV"),
                Arguments.of("sound alone", "a.m4a", "-vn @/a.m4a"),
                Arguments.of("MKV", "a.mkv", "@/a.mkv"));
    }

    @ParameterizedTest
    @CsvSource({"i.m3u8, 4", "'', 5"})
    void aPlaylistThatBendsTheRulesBringsItsFilesAlong(String published, int files) throws IOException {
        Path folder = TempFiles.folder();
        Files.createDirectory(folder.resolve("v"));
        for (String name : List.of("v/0.ts", "v/1.ts", "v/2.ts", "poster.jpg")) {
            Files.writeString(folder.resolve(name), name);
        }
        Files.writeString(folder.resolve("i.m3u8"), """
            #EXTM3U
            #EXT-X-PLAYLIST-TYPE:VOD
            #EXT-X-KEY:METHOD=AES-128,URI="/keys/1"
            #EXTINF:2,
            v//0.ts
            #EXTINF:2,
            v\\1.ts
            #EXTINF:2,
            v//../2.ts
            """);

        TitleView title = Origins.publish(folder.resolve(published));

        assertThat(title.files()).isEqualTo(files);
        assertThat(String.join("\n", title.warnings())).contains("/keys/1", "#EXT-X-ENDLIST", "backslash");
        for (String name : List.of("v/0.ts", "v/1.ts", "v/2.ts")) {
            assertThat(Http.text(Origins.shared() + "/titles/" + title.id() + "/" + name))
                    .isEqualTo(name);
        }
    }

    @Test
    void aViewerOfTheDashTakesItsPiecesFromAViewerOfTheHls() throws IOException {
        Path folder = Media.encode("m.mpd", DASH + "-hls_playlist 1").getParent();
        TitleView title = Origins.publish(folder);
        Agent first = joined(title);
        Media.packets(urlOf(first, title, "master.m3u8"));
        Origins.awaitPeers(Origins.shared(), title.id(), 1);
        Agent second = joined(title);
        Agents.awaitNeighbours(second.gatewayUrl(), title, 1);

        Media.packets(urlOf(second, title, "m.mpd"));

        assertThat(second.status().bytesFromPeers()).isGreaterThan(title.bytes() * 7 / 10);
    }

    @Test
    void ffmpegSeeksInSeveralTitlesAtOnceThroughOneAgent() throws IOException {
        Agent agent = AGENTS.start(Origins.shared());
        List<Runnable> viewings = new ArrayList<>();
        for (String name : List.of("a.mp4", "a.mkv", "a.m3u8")) {
            Path folder = Media.ffmpeg(
                    TempFiles.folder(), "-i " + source() + " -c copy " + (name.endsWith("8") ? HLS : "") + "@/" + name);
            String url = urlOf(agent, Origins.publish(folder), name);
            for (String seconds : List.of("8", "2")) {
                viewings.add(() -> assertThat(Media.packetsWith(url, "-ss", seconds))
                        .isEqualTo(Media.packetsWith(folder.resolve(name), "-ss", seconds)));
            }
        }

        viewings.stream()
                .map(viewing -> CompletableFuture.runAsync(viewing, task -> new Thread(task).start()))
                .toList()
                .forEach(CompletableFuture::join);

        await().untilAsserted(() -> assertThat(agent.status().titles()).hasSize(3));
    }

    private static TitleView assertReadsAsFromAPlainServer(Path folder, String entry) throws IOException {
        TitleView title = Origins.publish(folder);
        assertThat(title.entry()).isEqualTo(entry);
        String[] options = entry.endsWith("u8") ? new String[] {"-allowed_extensions", "ALL"} : new String[0];
        Agent first = AGENTS.start(Origins.shared());

        try (StaticFileServer plain = new StaticFileServer(folder)) {
            assertThat(Media.packetsWith(urlOf(first, title, entry), options))
                    .isEqualTo(
                            Media.packetsWith(plain.url() + "/" + PercentEncoding.encode(Bytes.utf8(entry)), options));
        }
        Media.assertReadsBack(first.gatewayUrl(), title.id(), folder);
        Media.assertReadsBack(joined(title).gatewayUrl(), title.id(), folder);
        return title;
    }

    private static Agent joined(TitleView title) throws IOException {
        Agent agent = AGENTS.start(Origins.shared());
        Agents.join(agent, title);
        return agent;
    }

    private static String urlOf(Agent agent, TitleView title, String path) {
        return agent.gatewayUrl() + new TitlePath(new TitleId(title.id()), path).encoded();
    }

    private static synchronized Path source() {
        if (source == null) {
            source = Media.ffmpeg(TempFiles.folder(), """
                -f lavfi -i testsrc2=s=160x90:r=15,noise=alls=60:allf=t -f lavfi -i sine -t 12 -c:v libx264
                -preset ultrafast -pix_fmt yuv420p -b:v 500k -g 30 -sc_threshold 0 -c:a aac
                @/source.mp4""").resolve("source.mp4");
        }
        return source;
    }
}
