package dev.headwater.system.rig;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.agent.Agent;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.title.TitleId;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;

/** Makes titles for the tests to publish, and reads them back to compare them with the files on disk. */
public final class Media {
    private static final Random RANDOM = new Random(1);

    private static Path ladder;
    private static Path show;

    private Media() {}

    /**
     * Makes an HLS folder whose two-second segments are random bytes. That serves for most tests, because Headwater
     * never looks inside a segment.
     */
    public static Path noise(int segments, int bytesEach) throws IOException {
        Path folder = TempFiles.folder();
        StringBuilder playlist = new StringBuilder("#EXTM3U\n");
        for (int segment = 0; segment < segments; segment++) {
            byte[] content = new byte[bytesEach + segment];
            RANDOM.nextBytes(content);
            String name = String.format("s%03d.ts", segment);
            Files.write(folder.resolve(name), content);
            playlist.append("#EXTINF:2,\n").append(name).append('\n');
        }
        Files.writeString(folder.resolve("index.m3u8"), playlist + "#EXT-X-ENDLIST\n");
        return folder;
    }

    /** Packs a folder as a tar archive, which is how the API takes a title. */
    public static byte[] tar(Path folder) throws IOException {
        Path archive = TempFiles.folder().resolve("title.tar");
        Program.start("tar", "-cf", archive, "-C", folder, ".").finish().succeeded();
        return Files.readAllBytes(archive);
    }

    /** Encodes a minute of real video at about 1 Mbit/s. */
    public static Path encode(String name, String muxerOptions) {
        Path file = TempFiles.folder().resolve(name);
        String encoder = "-v error -f lavfi -i testsrc2=s=160x90:r=15,noise=alls=60:allf=t -f lavfi -i sine -t 60"
                + " -c:v libx264 -preset ultrafast -pix_fmt yuv420p -b:v 950k -g 30 -sc_threshold 0 -c:a aac ";
        List<Object> command = new ArrayList<>(List.of(Tools.ffmpeg()));
        command.addAll(List.of((encoder + muxerOptions).strip().split(" ")));
        command.add(file);
        new Program(Map.of(), command).finish().succeeded();
        return file;
    }

    /** Returns a minute of real video as HLS. All tests share the folder, so none may change it. */
    public static synchronized Path show() {
        if (show == null) {
            show = encode("index.m3u8", "-hls_time 2 -hls_playlist_type vod").getParent();
        }
        return show;
    }

    /**
     * Returns ninety seconds of HLS in fMP4, with video renditions of 250 and 1,200 kbit/s and a separate audio
     * rendition. All tests share the folder, so none may change it.
     */
    public static synchronized Path ladder() {
        if (ladder == null) {
            ladder = ffmpeg(TempFiles.folder(), """
                -f lavfi -i testsrc2=s=160x90:r=15,noise=alls=60:allf=t -f lavfi -i sine -t 90 -map 0 -map 0 -map 1
                -c:v libx264 -preset ultrafast -pix_fmt yuv420p -g 30 -sc_threshold 0 -c:a aac -b:a 32k
                -b:v:0 250k -maxrate:v:0 250k -bufsize:v:0 125k -b:v:1 1200k -maxrate:v:1 1200k -bufsize:v:1 600k
                -hls_time 2 -hls_playlist_type vod -hls_segment_type fmp4 -master_pl_name master.m3u8
                -var_stream_map v:0,agroup:a,name:low~v:1,agroup:a,name:high~a:0,agroup:a,name:sound
                -hls_segment_filename @/%v-%02d.m4s @/%v.m3u8""");
        }
        return ladder;
    }

    /** Runs ffmpeg with the arguments, split at spaces. "@" stands for the folder, and "~" for a space. */
    public static Path ffmpeg(Path folder, String arguments) {
        List<Object> command = new ArrayList<>(List.of(Tools.ffmpeg(), "-nostdin", "-v", "error"));
        Stream.of(arguments.strip().split("\\s+"))
                .forEach(word -> command.add(word.replace('~', ' ').replace("@", folder.toString())));
        new Program(Map.of(), command).finish().succeeded();
        return folder;
    }

    /** Returns a line for each packet that ffmpeg reads from a file or URL, with its stream, times, size and hash. */
    public static String packets(Object input) {
        String packets = packetsWith(input);
        assertThat(packets.lines()).hasSizeGreaterThan(1000);
        return packets;
    }

    /** Does the same as {@link #packets} for media of any length, and passes input options to ffmpeg. */
    public static String packetsWith(Object input, String... options) {
        List<Object> command = new ArrayList<>(List.of(Tools.ffmpeg(), "-nostdin", "-v", "error"));
        command.addAll(List.of(options));
        command.addAll(List.of("-i", input, "-map", "0", "-c", "copy", "-f", "framemd5", "-"));
        String packets = new Program(Map.of(), command).finish().succeeded().output();
        assertThat(packets.lines().filter(line -> !line.startsWith("#"))).isNotEmpty();
        return packets;
    }

    /** Reads every file of a folder in order, as fast as it comes, and compares it with the disk. */
    public static void assertReadsBack(URI gateway, String id, Path folder) throws IOException {
        for (Path file : filesOf(folder)) {
            String url = gateway
                    + new TitlePath(new TitleId(id), folder.relativize(file).toString()).encoded();
            assertThat(Arrays.mismatch(Http.get(url).body(), Files.readAllBytes(file)))
                    .as(url)
                    .isEqualTo(-1);
        }
    }

    /** Reads the folder back through all the agents at the same time. */
    public static CompletableFuture<?> readTogether(List<Agent> agents, String id, Path folder) {
        Function<Agent, Runnable> reading = agent -> () -> {
            try {
                assertReadsBack(agent.gatewayUrl(), id, folder);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        };
        return CompletableFuture.allOf(agents.stream()
                .map(agent -> CompletableFuture.runAsync(reading.apply(agent), task -> new Thread(task).start()))
                .toArray(CompletableFuture[]::new));
    }

    public static void assertSameFiles(Path copy, Path folder) throws IOException {
        for (Path file : filesOf(folder)) {
            assertThat(Files.mismatch(copy.resolve(file.getFileName()), file))
                    .as("%s", file)
                    .isEqualTo(-1);
        }
    }

    public static List<Path> filesOf(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(Files::isRegularFile).sorted().toList();
        }
    }
}
