package dev.headwater.system.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.headwater.cli.catalog.CatalogClient;
import dev.headwater.server.api.TitleView;
import dev.headwater.swarm.title.Timeline;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.system.rig.Agents;
import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.TempFiles;
import dev.headwater.system.rig.Tools;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

/** Tests agents with ffmpeg as the player, and a title's timeline against what ffprobe finds in the file. */
class FfmpegIT {
    private static final String RECEIVED = "headwater_agent_received_bytes_total";

    @ParameterizedTest
    @CsvSource({"index.m3u8, -f hls -hls_time 2 -hls_playlist_type vod", "moov-last.mp4, ''"})
    void twoViewersReadTheDisksPacketsAndTheSecondTakesMostFromTheFirst(String name, String muxerOptions)
            throws IOException {
        Path file = Media.encode(name, muxerOptions);
        TitleView title = Origins.publish(file);
        String path = "/titles/" + title.id() + "/" + name;
        String fromDisk = Media.packets(file);

        try (Program first = agent();
                Program second = agent()) {
            Agents.awaitNeighbours(first.url(), title, 0);
            assertThat(Media.packets(first.url() + path)).isEqualTo(fromDisk);
            Origins.awaitPeers(Origins.shared(), title.id(), 1);
            Agents.awaitNeighbours(second.url(), title, 1);
            assertThat(Media.packets(second.url() + path)).isEqualTo(fromDisk);

            double fromPeers = Http.metric(second.url(), RECEIVED + "{source=\"peers\"}");
            System.out.printf(
                    "%s: the second viewer took %.0f%% of its bytes from the first%n",
                    name, 100 * fromPeers / Http.metric(second.url(), RECEIVED));
            assertThat(fromPeers).isGreaterThan(0.7 * title.bytes());
            assertThat(Http.metric(first.url(), RECEIVED)).isLessThan(1.2 * title.bytes());
            assertThat(Http.metric(first.url(), "headwater_agent_uploaded_bytes_total"))
                    .isGreaterThanOrEqualTo(fromPeers);
            assertThat(Http.text(second.url() + "/health")).contains("\"UP\"");
        }
        Origins.awaitPeers(Origins.shared(), title.id(), 0);
    }

    @ParameterizedTest
    @CsvSource({"last.mp4, ''", "first.mov, -movflags faststart", "fragments.mp4, -movflags frag_keyframe+empty_moov"})
    void eachPieceIsDueWhenItsFirstPacketPlays(String name, String muxerOptions) throws IOException {
        Path file = Media.encode(name, muxerOptions);
        TitleView title = Origins.publish(file);
        String packets = Program.start(
                        Tools.ffprobe(),
                        "-v",
                        "error",
                        "-show_entries",
                        "packet=dts_time,size,pos",
                        "-of",
                        "json",
                        file)
                .finish()
                .succeeded()
                .output();
        Map<Integer, Double> earliest = new HashMap<>();
        for (JsonNode packet : Http.json(packets).get("packets")) {
            int first = Integer.parseInt(packet.get("pos").asString());
            int last = first + Integer.parseInt(packet.get("size").asString()) - 1;
            IntStream.of(first, last)
                    .forEach(at -> earliest.merge(
                            at / title.pieceLength(),
                            1000 * Double.parseDouble(packet.get("dts_time").asString()),
                            Math::min));
        }

        Timeline timeline = new CatalogClient(Origins.shared(), null)
                .briefing(new TitleId(title.id()))
                .manifest()
                .timeline();

        assertThat(timeline.durationMillis()).isCloseTo(60_000, within(100));
        assertThat(timeline.tracks().get(0).cues())
                .hasSizeGreaterThan(100)
                .allSatisfy(cue -> assertThat((double) cue.startMillis())
                        .isCloseTo(earliest.getOrDefault(cue.piece(), (double) cue.startMillis()), within(50.0)));
        assertThat(earliest).hasSizeGreaterThanOrEqualTo(title.pieces() - 1);
    }

    private static Program agent() {
        return Program.headwater(
                "agent",
                "--server",
                Origins.shared(),
                "--listen",
                "127.0.0.1:0",
                "--skip-warm-up",
                "--cache",
                TempFiles.folder());
    }
}
