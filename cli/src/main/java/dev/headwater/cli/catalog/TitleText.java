package dev.headwater.cli.catalog;

import dev.headwater.cli.common.Terminal;
import dev.headwater.server.api.TitleView;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.title.TitleId;
import java.net.URI;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Formats titles for the terminal. */
final class TitleText {
    private TitleText() {}

    static String playUrl(URI server, TitleView title) {
        return rootOf(server, title) + new TitlePath(new TitleId(title.id()), title.entry()).encoded();
    }

    static String summary(TitleView title) {
        return Terminal.clock(title.durationSeconds()) + ", " + Terminal.size(title.bytes()) + " in " + title.files()
                + (title.files() == 1 ? " file" : " files") + (title.isPrivate() ? ", private" : "");
    }

    static List<String> details(URI server, TitleView title) {
        TitleView.Swarm swarm = title.swarm();
        return Terminal.table(
                "ll",
                List.of(
                        List.of("Title", title.id() + " (" + summary(title) + ")"),
                        List.of("Play", playUrl(server, title)),
                        List.of("Torrent", rootOf(server, title) + "/torrents/" + title.id() + ".torrent"),
                        List.of("Info hash", title.infoHash()),
                        List.of("Pieces", title.pieces() + " of " + title.pieceLength() / 1024 + " KiB"),
                        List.of("Policy", title.policy()),
                        List.of(
                                "Peers",
                                swarm == null
                                        ? "unknown: the tracker does not answer"
                                        : swarm.peers() + ", " + swarm.seeders() + " with the whole title"),
                        List.of("Published", published(title))));
    }

    static List<String> listing(List<TitleView> titles) {
        List<List<String>> rows = new ArrayList<>();
        rows.add(List.of("ID", "LENGTH", "SIZE", "PEERS", "PUBLISHED", "ENTRY"));
        for (TitleView title : titles) {
            TitleView.Swarm swarm = title.swarm();
            String peers = swarm == null ? "?" : Integer.toString(swarm.peers());
            rows.add(List.of(
                    title.id(),
                    Terminal.clock(title.durationSeconds()),
                    Terminal.size(title.bytes()),
                    peers,
                    published(title),
                    title.entry() + (title.isPrivate() ? " (private)" : "")));
        }
        return Terminal.table("lrrrll", rows);
    }

    private static String rootOf(URI server, TitleView title) {
        return server + (title.isPrivate() ? ViewerToken.PREFIX + "TOKEN" : "");
    }

    private static String published(TitleView title) {
        return Instant.ofEpochSecond(title.publishedAt().getEpochSecond()).toString();
    }
}
