package dev.headwater.agent.internal.traversal;

import dev.headwater.agent.peers.Swarm;
import dev.headwater.swarm.qos.LinkCounts;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.traversal.internal.Description;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * One title's attempts to reach other agents: it makes offers, answers those of others, and keeps one attempt for each
 * peer.
 */
public final class HolePuncher implements Signalling.Listener {
    /** Offers go unanswered while this many attempts are under way, so that a flood of them costs little. */
    private static final int MAX_ATTEMPTS = 64;

    private final Traversal traversal;
    private final Swarm swarm;
    private final Signalling signalling;
    private final Owner owner;
    private final Map<PeerId, LinkAttempt> attempts = new HashMap<>();

    /** The transport that the links are for. */
    public interface Owner {
        /** The peer has made an offer, so any link to it that still seems open is dead. */
        void closeLinkTo(PeerId peer);

        void onAttemptFailed(PeerId peer, LinkCounts.Transport transport);
    }

    public HolePuncher(Traversal traversal, Swarm swarm, Signalling signalling, Owner owner) {
        this.traversal = traversal;
        this.swarm = swarm;
        this.signalling = signalling;
        this.owner = owner;
        signalling.setListener(this);
    }

    /** Ends in a link, or in {@link Owner#onAttemptFailed}. Returns false if there is no way to send an offer. */
    public boolean dial(PeerId peer) {
        if (signalling.isJoined() && !attempts.containsKey(peer)) {
            signalling.send(peer, begin(peer).describe(false));
        }
        return attempts.containsKey(peer);
    }

    public void onLinked(PeerId peer) {
        Optional.ofNullable(attempts.remove(peer)).ifPresent(LinkAttempt::end);
    }

    public void close() {
        List.copyOf(attempts.keySet()).forEach(this::onLinked);
    }

    @Override
    public void onDescription(PeerId peer, Description theirs) {
        LinkAttempt attempt = attempts.get(peer);
        if (!theirs.isAnswer()) {
            if (attempt == null && attempts.size() >= MAX_ATTEMPTS) {
                return;
            }
            owner.closeLinkTo(peer);
            attempt = attempts.get(peer);
            if (attempt == null || attempt.isSupersededBy(theirs)) {
                attempt = begin(peer);
            }
            signalling.send(peer, attempt.describe(true));
        }
        if (attempt != null) {
            attempt.start(theirs);
        }
    }

    @Override
    public void onUndelivered(PeerId peer) {
        fail(peer);
    }

    private LinkAttempt begin(PeerId peer) {
        LinkAttempt attempt = new LinkAttempt(traversal, swarm, peer, () -> fail(peer));
        Optional.ofNullable(attempts.put(peer, attempt)).ifPresent(LinkAttempt::end);
        return attempt;
    }

    private void fail(PeerId peer) {
        LinkAttempt attempt = attempts.remove(peer);
        if (attempt != null) {
            attempt.end();
            owner.onAttemptFailed(peer, attempt.transport());
        }
    }
}
