package dev.headwater.browser;

import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.session.internal.port.PeerTransport;
import dev.headwater.swarm.session.internal.port.TrackerClient;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.Whereabouts;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * A tab's way to its peers and to the tracker. The page opens the data channels and numbers them, and this class keeps
 * a {@link DataChannelLink} for each.
 *
 * <p>The tracker gives a tab the ids of other peers, and the tab makes its own WebRTC offers to those that the engine
 * chooses, as it would dial them on TCP. Stock clients send offers ahead and leave the choice to the tracker, so many
 * of their offers are never taken.
 */
final class WebRtcTransport implements PeerTransport, TrackerClient {
    /** Opening a WebRTC link takes some ten round trips, of which two go through the tracker. */
    private static final long FIRST_LINK_MILLIS = 6_000;

    private final Page page;
    private final Map<Integer, DataChannelLink> open = new TreeMap<>();

    WebRtcTransport(Page page) {
        this.page = page;
    }

    @Override
    public void dial(PeerAddress address) {
        page.dial(address.tabId().bytes().codePoints());
    }

    @Override
    public int listenPort() {
        return PeerAddress.TAB_PORT;
    }

    @Override
    public long firstLinkMillis() {
        return FIRST_LINK_MILLIS;
    }

    @Override
    public boolean mayUpload() {
        return true;
    }

    /** Stock clients close a link that stays silent. Sending keep-alives with each announce saves a timer. */
    @Override
    public void announce(Command.AskTracker request, long bytesLeft) {
        open.values().forEach(DataChannelLink::sendKeepAlive);
        Whereabouts where = request.whereabouts();
        page.announce(
                request.wantedPeers(),
                (double) bytesLeft,
                where == null ? -1 : where.track(),
                where == null ? 0 : where.positionMillis(),
                where == null || where.reachable());
    }

    void onOpened(int number, DataChannelLink link) {
        open.put(number, link);
        link.sendHandshake();
    }

    void onData(int number, byte[] data) {
        try {
            find(number).ifPresent(link -> link.receive(data));
        } catch (FormatException e) {
            close(number);
        }
    }

    void onDrained(int number) {
        find(number).ifPresent(DataChannelLink::onDrained);
    }

    void onClosed(int number) {
        Optional.ofNullable(open.remove(number)).ifPresent(DataChannelLink::onClosed);
    }

    void send(int number, byte[] data) {
        page.send(number, data);
    }

    void close(int number) {
        if (open.containsKey(number)) {
            page.hangUp(number);
            onClosed(number);
        }
    }

    private Optional<DataChannelLink> find(int number) {
        return Optional.ofNullable(open.get(number));
    }
}
