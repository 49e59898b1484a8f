package dev.headwater.agent.internal.traversal;

import static java.util.Objects.requireNonNull;

import dev.headwater.agent.internal.Addresses;
import dev.headwater.agent.internal.Clock;
import dev.headwater.agent.peers.Swarm;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.qos.LinkCounts;
import dev.headwater.swarm.tracker.Nat;
import dev.headwater.swarm.tracker.PeerAddress;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.traversal.internal.Candidates.Candidate;
import dev.headwater.swarm.traversal.internal.Description;
import dev.headwater.swarm.traversal.internal.NatDetector;
import dev.headwater.swarm.traversal.internal.Stun;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One attempt to open a link to another agent, from the offer until the link is open or the time is up.
 *
 * <p>Both agents send path checks to each other's UDP candidates at once. Each router lets the other side's checks in
 * as soon as its own side has sent one. One agent, the <em>connector</em>, then opens QUIC on the first path that has
 * answered. If none does, the TCP candidates are tried with TLS, by the connector first.
 */
final class LinkAttempt {
    private static final long TIMEOUT_MILLIS = 6_000;
    private static final long CHECK_INTERVAL_MILLIS = 200;
    private static final int CHECK_ROUNDS = 12;

    /** How long UDP has to itself, and then each TCP candidate, before the next way is tried as well. */
    private static final long HEAD_START_MILLIS = 1_000;

    /** A symmetric router sends from a port that is no candidate. So many such addresses are answered. */
    private static final int MAX_EXTRA_ADDRESSES = 2;

    private final Traversal traversal;
    private final Swarm swarm;
    private final PeerId peer;
    private final Clock clock;
    private final Description own;
    private final List<Runnable> cleanUps = new ArrayList<>();

    /** The addresses from which a valid check, or an answer to one, has come. */
    private final Set<InetSocketAddress> heardFrom = new HashSet<>();

    private List<Candidate> udpCandidates = List.of();
    private @Nullable Description theirs;
    private boolean isAnswered;
    private boolean hasEnded;

    LinkAttempt(Traversal traversal, Swarm swarm, PeerId peer, Runnable onTimeout) {
        this.traversal = traversal;
        this.swarm = swarm;
        this.peer = peer;
        this.clock = Clock.of(traversal.loop);
        this.own = new Description(false, Nonces.of(Description.NONCE_BYTES), traversal.nat(), traversal.candidates());
        traversal.attempts.put(own.nonce(), this);
        cleanUps.add(() -> traversal.attempts.remove(own.nonce()));
        after(TIMEOUT_MILLIS, () -> {
            if (theirs != null && theirs.nat() == Nat.CONE && heardFrom.isEmpty()) {
                traversal.observe(NatDetector::onPunchFailed);
            }
            onTimeout.run();
        });
    }

    Description describe(boolean isAnswer) {
        return new Description(isAnswer, own.nonce(), own.nat(), own.candidates());
    }

    /** Whether the peer has given up the attempt that this one was paired with, and begun another. */
    boolean isSupersededBy(Description offer) {
        return theirs != null && !theirs.nonce().equals(offer.nonce());
    }

    /** The transport that is tried first. */
    LinkCounts.Transport transport() {
        boolean mayUseUdp =
                theirs == null ? traversal.udp != null && own.nat() != Nat.NO_UDP : !udpCandidates.isEmpty();
        return mayUseUdp ? LinkCounts.Transport.QUIC : LinkCounts.Transport.TLS;
    }

    /** The peer's description has come, as an answer or as an offer that has crossed this agent's own. */
    void start(Description description) {
        if (theirs != null) {
            return;
        }
        theirs = description;
        boolean isOnLan = own.candidates().sharesLanWith(description.candidates());
        boolean passesUdp = isOnLan || (own.nat() != Nat.NO_UDP && description.nat() != Nat.NO_UDP);
        udpCandidates = traversal.udp != null && passesUdp ? toTry(true) : List.of();
        check(0);
        long delayMillis = (udpCandidates.isEmpty() ? 0 : HEAD_START_MILLIS) + (isConnector() ? 0 : HEAD_START_MILLIS);
        for (Candidate candidate : toTry(false)) {
            after(delayMillis, () -> dialTcp(candidate, true));
            delayMillis += HEAD_START_MILLIS;
        }
    }

    /** Takes a check, or an answer to one, that has this attempt's nonce. Returns false if it is not the peer's. */
    boolean onCheck(Stun.Binding binding, InetSocketAddress sender) {
        PeerAddress from = Addresses.of(sender);
        PeerAddress seenAt = binding.mapped();
        if (theirs == null) {
            // The check has overtaken the peer's answer, and will be repeated.
            return true;
        }
        if (udpCandidates.stream()
                        .noneMatch(candidate -> candidate.address().ip().equals(from.ip()))
                || (!heardFrom.contains(sender) && heardFrom.size() >= udpCandidates.size() + MAX_EXTRA_ADDRESSES)) {
            return false;
        }
        UdpPort udp = requireNonNull(traversal.udp);
        boolean isNew = heardFrom.add(sender);
        if (isNew) {
            cleanUps.add(udp.admit(sender));
        }
        if (seenAt == null) {
            udp.send(binding.answer(from).encode(), sender);
            if (isNew) {
                sendCheck(sender);
            }
        } else if (!isAnswered) {
            isAnswered = true;
            traversal.observe(detector -> detector.onSeenByPeer(seenAt));
            if (isConnector()) {
                udp.dial(sender, stream -> traversal.network.adopt(stream, swarm));
            }
        }
        return true;
    }

    void end() {
        hasEnded = true;
        cleanUps.forEach(Runnable::run);
    }

    /** An open agent is connected to, since the other's router may let nothing in. Otherwise the lower id connects. */
    private boolean isConnector() {
        boolean isPeerOpen = requireNonNull(theirs).nat() == Nat.OPEN;
        return isPeerOpen != (own.nat() == Nat.OPEN)
                ? isPeerOpen
                : swarm.handshake().peerId().bytes().compareTo(peer.bytes()) < 0;
    }

    private List<Candidate> toTry(boolean isUdp) {
        return requireNonNull(theirs).candidates().toTryFrom(own.candidates(), isUdp).stream()
                .filter(candidate -> traversal.network.mayDial(candidate.address()))
                .toList();
    }

    /** On a LAN the first round is for local candidates alone, so that the link does not go through the router. */
    private void check(int round) {
        if (!isAnswered && round < CHECK_ROUNDS && !udpCandidates.isEmpty()) {
            udpCandidates.stream()
                    .filter(candidate -> round > 0
                            || candidate.isLocal() == udpCandidates.get(0).isLocal())
                    .forEach(candidate -> sendCheck(Addresses.toSocket(candidate.address())));
            after(CHECK_INTERVAL_MILLIS, () -> check(round + 1));
        }
    }

    private void sendCheck(InetSocketAddress to) {
        ByteBuffer transaction = ByteBuffer.allocate(Stun.TRANSACTION_BYTES)
                .put(requireNonNull(theirs).nonce().buffer())
                .put(own.nonce().buffer());
        requireNonNull(traversal.udp).send(new Stun.Binding(Bytes.adopt(transaction.array()), null).encode(), to);
    }

    /** A UDP path that has opened gets more time for its handshake. */
    private void dialTcp(Candidate candidate, boolean mayWait) {
        if (mayWait && !heardFrom.isEmpty()) {
            after(2 * HEAD_START_MILLIS, () -> dialTcp(candidate, false));
        } else {
            cleanUps.add(traversal.network.dialAgent(swarm, candidate.address()));
        }
    }

    private void after(long millis, Runnable task) {
        if (!hasEnded) {
            cleanUps.add(clock.schedule(millis, task));
        }
    }
}
