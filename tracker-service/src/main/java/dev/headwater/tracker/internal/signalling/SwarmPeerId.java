package dev.headwater.tracker.internal.signalling;

import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.PeerId;

/** Identifies a WebSocket peer within one swarm. One connection has one of these for each swarm that it has joined. */
record SwarmPeerId(InfoHash swarm, PeerId peer) {
    static SwarmPeerId from(Dictionary fields) {
        return new SwarmPeerId(new InfoHash(fields.bytes("swarm")), new PeerId(fields.bytes("peer")));
    }

    Dictionary.Builder fields() {
        return Dictionary.builder().put("swarm", swarm.bytes()).put("peer", peer.bytes());
    }
}
