package dev.headwater.server.qos;

import dev.headwater.backplane.replication.internal.ReplicaGroup;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.Cmcd;
import dev.headwater.swarm.qos.Report;
import dev.headwater.swarm.title.TitleId;
import java.util.Optional;
import org.springframework.stereotype.Component;

/**
 * Forwards all reports of one viewing to the replica that owns it, whichever replica received them. Otherwise several
 * replicas would count the same viewer, and none would have its totals. A report that cannot be forwarded is counted on
 * this server.
 */
@Component
public final class ReportRouter {
    private static final String REPORT_TOPIC = "report";
    private static final String REQUEST_TOPIC = "request";

    private final LiveViewings viewings;
    private final PlainPlayers players;
    private final ReplicaGroup servers;

    ReportRouter(LiveViewings viewings, PlainPlayers players, ReplicaGroup servers) {
        this.viewings = viewings;
        this.players = players;
        this.servers = servers;

        servers.listen(REPORT_TOPIC, (from, message) -> viewings.accept(Report.parse(message.text("report"))));
        servers.listen(
                REQUEST_TOPIC,
                (from, message) -> players.onRequest(
                        new TitleId(message.text("title")),
                        Cmcd.parse(message.text("cmcd")),
                        message.number("bytes", 0, Long.MAX_VALUE)));
    }

    /** The caller must have checked that the title is published. A report that is forwarded counts as accepted. */
    public LiveViewings.Outcome accept(Report report) {
        Optional<String> owner = remoteOwnerOf(report.viewing());
        owner.ifPresent(server -> forward(
                server,
                REPORT_TOPIC,
                Dictionary.builder().put("report", report.encode()),
                () -> viewings.accept(report)));
        return owner.isPresent() ? LiveViewings.Outcome.ACCEPTED : viewings.accept(report);
    }

    /** Counts an ordinary player's request. {@code text} is its CMCD before parsing, which is what gets forwarded. */
    public void onRequest(TitleId title, Cmcd cmcd, String text, long bytes) {
        Runnable countHere = () -> players.onRequest(title, cmcd, bytes);
        cmcd.session()
                .flatMap(session -> remoteOwnerOf(Bytes.utf8(session)))
                .ifPresentOrElse(
                        server -> forward(
                                server,
                                REQUEST_TOPIC,
                                Dictionary.builder()
                                        .put("title", title.value())
                                        .put("cmcd", text)
                                        .put("bytes", bytes),
                                countHere),
                        countHere);
    }

    private Optional<String> remoteOwnerOf(Bytes viewing) {
        return Optional.of(servers.ownerOf(viewing.hashCode())).filter(owner -> !owner.equals(servers.self()));
    }

    private void forward(String server, String topic, Dictionary.Builder message, Runnable ifUndelivered) {
        servers.send(server, topic, message.build()).thenAccept(isDelivered -> {
            if (!isDelivered) {
                ifUndelivered.run();
            }
        });
    }
}
