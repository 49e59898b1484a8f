package dev.headwater.system.swarm;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.agent.Agent;
import dev.headwater.server.api.TitleView;
import dev.headwater.swarm.bencode.Bencode;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.system.rig.Agents;
import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.TempFiles;
import dev.headwater.system.rig.Tools;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests that libtorrent and aria2 work with the origin's torrents, its tracker and agents. */
class StockClientsIT {
    @RegisterExtension
    private final Agents agents = new Agents();

    private final URI origin = Origins.shared();
    private final Path downloads = TempFiles.folder();
    private Path folder;
    private TitleView title;
    private String tokenPrefix = "";

    @BeforeEach
    void publish() throws IOException {
        folder = Media.noise(20, 200_000);
        title = Origins.publish(folder);
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "udp"})
    void libtorrentFindsAnAgentAndGetsTheWholeTitleFromIt(String trackerScheme) throws IOException {
        Tools.pythonWithLibtorrent();
        Agent agent = agentWithTheTitle();

        libtorrent(torrent(trackerScheme, false), downloads, "fetch").finish().succeeded();

        Media.assertSameFiles(downloads.resolve(title.id()), folder);
        assertThat(agent.status().bytesUploaded()).isGreaterThanOrEqualTo(title.bytes());
    }

    @Test
    void aria2FindsAnAgentAndGetsTheWholeTitleFromIt() throws IOException {
        String aria2 = Tools.aria2();
        Agent agent = agentWithTheTitle();

        Program.start(
                        aria2,
                        "--no-conf",
                        "--enable-dht=false",
                        "--enable-dht6=false",
                        "--bt-enable-lpd=false",
                        "--enable-peer-exchange=false",
                        "--seed-time=0",
                        "--stop=100",
                        "--dir",
                        downloads,
                        torrent("http", false))
                .finish()
                .succeeded();

        Media.assertSameFiles(downloads.resolve(title.id()), folder);
        assertThat(agent.status().bytesUploaded()).isGreaterThanOrEqualTo(title.bytes());
    }

    @Test
    void anAgentGetsPiecesFromLibtorrent() throws IOException {
        Files.createSymbolicLink(downloads.resolve(title.id()), folder);
        try (Program seed = libtorrent(torrent("http", false), downloads, "seed")) {
            assertThat(seed.firstLine()).isEqualTo("complete");
            Origins.awaitPeers(origin, title.id(), 1);
            Agent agent = agents.start(origin);
            Agents.awaitNeighbours(agent.gatewayUrl(), title, 1);

            Media.assertReadsBack(agent.gatewayUrl(), title.id(), folder);

            assertThat(agent.status().bytesFromPeers()).isGreaterThan(title.bytes() / 2);
        }
    }

    @Test
    void libtorrentCompletesFromTheWebSeedAlone() throws IOException {
        libtorrent(torrent("none", true), downloads, "fetch").finish().succeeded();

        Media.assertSameFiles(downloads.resolve(title.id()), folder);
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "udp"})
    void withATokenInItsTorrentLibtorrentIsListedAndGetsAPrivateTitleFromTheWebSeed(String trackerScheme)
            throws IOException {
        title = Origins.publishPrivately(origin, folder);
        tokenPrefix = "/t/" + Origins.token(origin, title.id(), 600);

        try (Program client = libtorrent(torrent(trackerScheme, true), downloads, "seed")) {
            assertThat(client.firstLine()).isEqualTo("complete");
            Origins.awaitPeers(origin, title.id(), 1);
        }

        Media.assertSameFiles(downloads.resolve(title.id()), folder);
    }

    private Agent agentWithTheTitle() throws IOException {
        Agent agent = agents.start(origin);
        Agents.join(agent, title);
        Media.assertReadsBack(agent.gatewayUrl(), title.id(), folder);
        Origins.awaitPeers(origin, title.id(), 1);
        return agent;
    }

    /** Returns the origin's torrent with only the tracker of that scheme, if any, and with or without its web seed. */
    private Path torrent(String trackerScheme, boolean withWebSeed) throws IOException {
        Dictionary whole =
                Dictionary.decode(Bytes.adopt(Http.get(origin + tokenPrefix + "/torrents/" + title.id() + ".torrent")
                        .body()));
        Dictionary.Builder cut = Dictionary.builder().put("info", whole.dictionary("info"));
        whole.list("announce-list").stream()
                .map(tier -> ((Bencode.Items) tier).values().get(0))
                .filter(url -> url.asBytes().text().startsWith(trackerScheme))
                .forEach(url -> cut.put("announce", url));
        if (withWebSeed) {
            cut.put("url-list", whole.list("url-list"));
        }
        return Files.write(
                TempFiles.folder().resolve("title.torrent"),
                cut.build().encode().toArray());
    }

    private static Program libtorrent(Path torrent, Path folder, String role) {
        return Program.start(
                Tools.pythonWithLibtorrent(),
                Program.ROOT.resolve("system-tests/src/test/resources/libtorrent_client.py"),
                torrent,
                folder,
                role);
    }
}
