package dev.headwater.tracker;

import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.PeerId;

/** A peer on a WebSocket, in one of its swarms. */
record Member(InfoHash swarm, PeerId peer) {
    static Member from(Dictionary fields) {
        return new Member(new InfoHash(fields.bytes("swarm")), new PeerId(fields.bytes("peer")));
    }

    Dictionary.Builder fields() {
        return Dictionary.builder().put("swarm", swarm.bytes()).put("peer", peer.bytes());
    }
}
