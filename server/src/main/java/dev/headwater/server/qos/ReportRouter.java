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
 * Passes all news of one viewing to the same server, whichever it came to. Otherwise each would count the viewer, and
 * none would know its whole story. What cannot be passed on is counted here.
 */
@Component
public final class ReportRouter {
    private static final String REPORT = "report";
    private static final String REQUEST = "request";

    private final LiveViewings viewings;
    private final PlainPlayers players;
    private final ReplicaGroup servers;

    ReportRouter(LiveViewings viewings, PlainPlayers players, ReplicaGroup servers) {
        this.viewings = viewings;
        this.players = players;
        this.servers = servers;

        servers.listen(REPORT, (from, message) -> viewings.accept(Report.parse(message.text("report"))));
        servers.listen(
                REQUEST,
                (from, message) -> players.onRequest(
                        new TitleId(message.text("title")),
                        Cmcd.parse(message.text("cmcd")),
                        message.number("bytes", 0, Long.MAX_VALUE)));
    }

    /** The title must be a published one. A report that is passed on counts as accepted. */
    public LiveViewings.Outcome accept(Report report) {
        Optional<String> owner = otherOwnerOf(report.viewing());
        owner.ifPresent(server -> pass(
                server, REPORT, Dictionary.builder().put("report", report.encode()), () -> viewings.accept(report)));
        return owner.isPresent() ? LiveViewings.Outcome.ACCEPTED : viewings.accept(report);
    }

    /** A plain player's request, with its CMCD as read and as it came. */
    public void onRequest(TitleId title, Cmcd told, String text, long bytes) {
        Runnable countHere = () -> players.onRequest(title, told, bytes);
        told.session()
                .flatMap(session -> otherOwnerOf(Bytes.utf8(session)))
                .ifPresentOrElse(
                        server -> pass(
                                server,
                                REQUEST,
                                Dictionary.builder()
                                        .put("title", title.value())
                                        .put("cmcd", text)
                                        .put("bytes", bytes),
                                countHere),
                        countHere);
    }

    private Optional<String> otherOwnerOf(Bytes viewing) {
        return Optional.of(servers.ownerOf(viewing.hashCode())).filter(owner -> !owner.equals(servers.self()));
    }

    private void pass(String server, String topic, Dictionary.Builder message, Runnable ifUndelivered) {
        servers.send(server, topic, message.build()).thenAccept(isDelivered -> {
            if (!isDelivered) {
                ifUndelivered.run();
            }
        });
    }
}
