package dev.headwater.tracker.internal.signalling;

import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.PeerId;
import java.util.List;
import java.util.Locale;

/** A message from a peer to the tracker, in WebTorrent's tracker protocol. */
sealed interface SignallingMessage {
    /** The two halves of the SDP exchange that opens a WebRTC connection. */
    enum SdpType {
        OFFER,
        ANSWER;

        String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** An SDP offer or answer. The offering peer chooses the id, and the answer repeats it. */
    record SessionDescription(SdpType type, String offerId, String sdp) {}

    /**
     * An announce, which joins a swarm or renews the peer's place in it.
     *
     * <p>Stock clients send offers along, and the tracker chooses who gets them, so some may never be answered. A
     * Headwater tab asks for peer ids and addresses its own offers, so that its engine chooses its neighbours as it
     * does on TCP.
     *
     * @param offers the offers that the tracker should pass on, each to a different peer
     * @param wantsPeerIds whether the reply should list other peers' ids
     * @param resumeKey a secret with which a later connection can take the peer id over; empty for none
     */
    record Join(Announce announce, List<SessionDescription> offers, boolean wantsPeerIds, String resumeKey)
            implements SignallingMessage {}

    /** An offer or an answer that is addressed to one peer. */
    record Relay(InfoHash swarm, PeerId from, PeerId to, SessionDescription description) implements SignallingMessage {}

    record Scrape(List<InfoHash> swarms) implements SignallingMessage {}
}
