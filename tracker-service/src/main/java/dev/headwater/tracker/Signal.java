package dev.headwater.tracker;

import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.PeerId;
import java.util.List;
import java.util.Locale;

/** A peer's message in WebTorrent's signalling. */
sealed interface Signal {
    /** The two halves of the exchange that opens a WebRTC link. */
    enum Kind {
        OFFER,
        ANSWER;

        String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** A session description. The id is the offerer's, and the answer repeats it. */
    record Description(Kind kind, String offerId, String sdp) {}

    /**
     * An announce.
     *
     * @param offers each for another peer of the tracker's choosing, as stock clients make them
     * @param wantsNames whether the peer asks for others' ids, to make offers to those that it chooses
     * @param key a secret with which a later connection can take the peer id over; empty for none
     */
    record Join(Announce announce, List<Description> offers, boolean wantsNames, String key) implements Signal {}

    /** An answer, or an offer to one peer. */
    record Relay(InfoHash swarm, PeerId from, PeerId to, Description description) implements Signal {}

    record Scrape(List<InfoHash> swarms) implements Signal {}
}
