package dev.headwater.browser;

import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.wire.Handshake;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;

/** The open data channels, by the numbers that the page gave them. */
final class Links {
    private final Surroundings around;
    private final Map<Integer, Link> open = new TreeMap<>();

    /** What every link needs. */
    record Surroundings(
            Handshake handshake, PieceLayout layout, PieceStore store, Intake intake, Driver driver, Page page) {}

    Links(Surroundings around) {
        this.around = around;
    }

    void onOpened(int number, PeerId peer, boolean dialled) {
        Link link = new Link(number, peer, dialled, around);
        open.put(number, link);
        link.greet();
    }

    void onData(int number, byte[] data) {
        try {
            with(number, link -> link.receive(data));
        } catch (FormatException e) {
            hangUp(number);
        }
    }

    void onDrained(int number) {
        with(number, Link::onDrained);
    }

    void onClosed(int number) {
        Optional.ofNullable(open.remove(number)).ifPresent(Link::onClosed);
    }

    void hangUp(int number) {
        if (open.containsKey(number)) {
            around.page().hangUp(number);
            onClosed(number);
        }
    }

    void send(int number, PeerMessage message) {
        with(number, link -> link.send(message));
    }

    void sendToAll(PeerMessage message) {
        List.copyOf(open.values()).forEach(link -> link.send(message));
    }

    void keepAlive() {
        open.values().forEach(Link::keepAlive);
    }

    private void with(int number, Consumer<Link> action) {
        Optional.ofNullable(open.get(number)).ifPresent(action);
    }
}
