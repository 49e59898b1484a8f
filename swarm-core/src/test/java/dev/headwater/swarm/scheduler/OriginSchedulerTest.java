package dev.headwater.swarm.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.origin.PeerState;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.origin.Standing;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.scheduler.internal.egress.EgressSlots;
import dev.headwater.swarm.title.Timeline;
import dev.headwater.swarm.tracker.PeerId;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The title has 200 pieces of a second each, so a limit is given in streams. */
class OriginSchedulerTest {
    private static final int PIECES = 200;
    private static final int RATE = 1000;
    private static final ScheduledTitle TITLE = title();

    private OriginScheduler scheduler;
    private long now;

    @ParameterizedTest
    @EnumSource
    void withNoLimitNobodyWaits(Policy policy) {
        scheduler = new OriginScheduler(policy, Tuning.DEFAULTS, OriginScheduler.UNLIMITED, 1);

        assertThat(IntStream.range(0, 500).mapToObj(peer -> ask(peer, Standing.EMPTY)))
                .allMatch(OriginAnswer.Piece.class::isInstance);
    }

    @Test
    void aLimitIsDividedIntoStreamsAndTheQueueIsServedInOrder() {
        start(Policy.SMPR, 2);

        assertThat(IntStream.range(0, 4)
                        .mapToObj(peer -> ask(peer, Standing.PLAYING).getClass().getSimpleName()))
                .containsExactly("Piece", "Piece", "Wait", "Wait");
        ask(2, Standing.PLAYING);
        scheduler.onSent(now, Samples.peerId(0), 0);

        assertThat(calls()).containsExactly(2);
        assertThat(ask(3, Standing.PLAYING)).as("the slot is reserved").isInstanceOf(OriginAnswer.Wait.class);
        assertThat(ask(2, Standing.PLAYING)).isEqualTo(new OriginAnswer.Piece(0));
    }

    @Test
    void aSlotExpiresIfItsPeerNeverAsksOrNeverReads() {
        start(Policy.SMPR, 1);
        List.of(0, 1, 2).forEach(peer -> ask(peer, Standing.PLAYING));

        wake();
        assertThat(List.of(now, calls())).containsExactly(EgressSlots.RESERVATION_MILLIS + 2000, List.of(1));
        wake();

        assertThat(List.of(now, calls())).containsExactly(2 * EgressSlots.RESERVATION_MILLIS + 2000, List.of(2));
    }

    @Test
    void aPeerThatHangsUpOrFallsSilentLosesItsPlace() {
        start(Policy.SMPR, 0);
        List.of(0, 1).forEach(peer -> ask(peer, Standing.PLAYING));

        scheduler.onHangUp(now, Samples.peerId(0));
        assertThat(scheduler.waiting()).isOne();
        scheduler.onWakeUp(ClientTable.TIMEOUT_MILLIS + 1);

        assertThat(scheduler.waiting()).isZero();
    }

    @ParameterizedTest
    @CsvSource({"RPNP, 3", "UP_RPNP, 2"})
    void newPeersComeFirstUnlessLowBuffersDo(Policy policy, int first) {
        start(policy, 1);
        ask(0, Standing.PLAYING);
        ask(1, Standing.PLAYING);
        ask(2, Standing.LOW_BUFFER);
        ask(3, Standing.STARTING);

        scheduler.onSent(now, Samples.peerId(0), 0);

        assertThat(calls()).containsExactly(first);
    }

    @Test
    void amongNewPeersTheOneThatHasBeenSentLeastComesFirst() {
        start(Policy.RPNP, 1);
        int piece = granted(ask(0, Standing.STARTING));
        ask(1, Standing.STARTING);

        scheduler.onSent(now, Samples.peerId(0), piece);

        assertThat(calls()).containsExactly(1);
    }

    @Test
    void aNewPeerGetsTheRarestPieceThatIsNotAlreadyOnItsWay() {
        start(Policy.RPNP, 10);
        ask(0, Standing.PLAYING, false, Samples.pieces(150, 152));
        ask(1, Standing.PLAYING, false, Samples.pieces(151, 153));

        assertThat(granted(ask(2, Standing.EMPTY)))
                .as("151 is being sent, and so is 150")
                .isEqualTo(152);
    }

    @Test
    void inAFlashCrowdTheOldestKeepTheirSlots() {
        start(Policy.FH_PASSIVE, 1);
        IntStream.range(0, 30).forEach(peer -> ask(peer, Standing.EMPTY));

        for (int turn = 0; turn < 20; turn++) {
            scheduler.onSent(now, Samples.peerId(turn % 4), 0);
            assertThat(calls()).containsExactly(turn % 4);
            granted(ask(turn % 4, Standing.STARTING));
        }
    }

    @ParameterizedTest
    @CsvSource({"WINDOW, false", "FH_ACTIVE, true"})
    void slotsRotateAmongPeersWithoutFlashCrowdHandlingOrWithoutACrowd(Policy policy, boolean holdsHalf) {
        start(policy, 1);
        IntStream.range(0, 30).forEach(peer -> ask(peer, Standing.PLAYING, holdsHalf, Samples.pieces(0, PIECES)));
        Set<Integer> served = new TreeSet<>();

        for (int turn = 0, peer = 0; turn < 200; turn++) {
            scheduler.onSent(now, Samples.peerId(peer), 0);
            peer = calls().get(0);
            assertThat(granted(ask(peer, Standing.PLAYING, holdsHalf, Samples.pieces(0, PIECES))))
                    .isZero();
            served.add(peer);
        }

        assertThat(served).hasSizeGreaterThan(20);
    }

    @ParameterizedTest
    @CsvSource({"greatest, 4", "0, 40", "0.8, 8"})
    void activeSeedingSendsEachRoundsPiecesEquallyOften(String factor, int width) {
        scheduler =
                new OriginScheduler(Policy.FH_ACTIVE, Tuning.DEFAULTS.with("replication-factor", factor), 10 * RATE, 1);

        List<Integer> first = IntStream.range(0, 40)
                .mapToObj(peer -> granted(ask(peer, Standing.EMPTY)))
                .toList();
        assertThat(ask(40, Standing.EMPTY)).isInstanceOf(OriginAnswer.Wait.class);
        scheduler.onSent(now, Samples.peerId(0), first.get(0));

        assertThat(first)
                .isEqualTo(IntStream.range(0, 40).mapToObj(slot -> slot % width).toList());
        assertThat(granted(ask(0, Standing.STARTING))).isEqualTo(width);
    }

    @Test
    void whatAPlayerWaitsForIsNeverSwappedForAnotherPiece() {
        start(Policy.FH_ACTIVE, 10);
        PeerState state =
                new PeerState(Samples.peerId(0), 6881, true, Standing.EMPTY, false, Samples.pieces(0, PIECES));

        assertThat(scheduler.onRequest(now, TITLE, asking(77, Reason.STARTUP, state)))
                .isEqualTo(new OriginAnswer.Piece(77));
    }

    @Property(seed = "1", tries = 200)
    void whateverPeersSayOnlyPiecesOfTheTitleAreGranted(@ForAll Policy policy, @ForAll long seed) {
        start(policy, 3);
        Random random = new Random(seed);
        List<ScheduledTitle> titles = List.of(TITLE, title());
        for (int step = 0; step < 200; step++) {
            now += random.nextInt(10) == 0 ? random.nextInt(15_000) : 0;
            PeerId peer = Samples.peerId(random.nextInt(12));
            int from = random.nextInt(2 * PIECES);
            PeerState state = new PeerState(
                    peer,
                    random.nextInt(3),
                    random.nextBoolean(),
                    Standing.values()[random.nextInt(4)],
                    random.nextBoolean(),
                    Samples.pieces(from, from + random.nextInt(PIECES)));
            OriginAnswer answer = scheduler.onRequest(
                    now,
                    titles.get(random.nextInt(8) / 7),
                    asking(from % PIECES, Reason.values()[random.nextInt(5)], state));
            if (answer instanceof OriginAnswer.Piece granted && random.nextBoolean()) {
                assertThat(granted.piece()).isBetween(0, PIECES - 1);
                scheduler.onSent(now, peer, granted.piece());
            }
            assertThat(scheduler.nextWakeUp()).isGreaterThan(now);
        }
    }

    static ScheduledTitle title() {
        List<Timeline.Cue> cues = IntStream.range(0, PIECES)
                .mapToObj(piece -> new Timeline.Cue(piece, piece * 1000))
                .toList();
        return new ScheduledTitle(
                new Timeline(PIECES * 1000, List.of(new Timeline.Track("", List.of(), cues))), PIECES, piece -> RATE);
    }

    private void start(Policy policy, int streams) {
        scheduler = new OriginScheduler(policy, Tuning.DEFAULTS, (long) streams * RATE, 1);
    }

    private OriginAnswer ask(int peer, Standing standing) {
        return ask(peer, standing, false, Samples.pieces(0, PIECES));
    }

    private OriginAnswer ask(int peer, Standing standing, boolean holdsHalf, BitSet candidates) {
        PeerState state = new PeerState(Samples.peerId(peer), 6881, true, standing, holdsHalf, candidates);
        return scheduler.onRequest(now, TITLE, asking(candidates.nextSetBit(0), Reason.SEED, state));
    }

    private static Ask asking(int piece, Reason reason, PeerState state) {
        return new Ask(piece, reason, 30_000, state, Samples.address(0).ip());
    }

    private static int granted(OriginAnswer answer) {
        return ((OriginAnswer.Piece) answer).piece();
    }

    private void wake() {
        now = scheduler.nextWakeUp();
        scheduler.onWakeUp(now);
    }

    private List<Integer> calls() {
        return Stream.generate(scheduler::pollCall)
                .takeWhile(Objects::nonNull)
                .map(id -> Integer.parseInt(id.bytes().text().substring("peer-".length())))
                .toList();
    }

    @ParameterizedTest
    @EnumSource
    void replicasWithDifferentPastsCallTheSamePeersOnceTheyHaveTheSameSeed(Policy policy) {
        List<List<Integer>> called = new ArrayList<>();
        for (long seed : List.of(1L, 2L)) {
            scheduler = new OriginScheduler(policy, Tuning.DEFAULTS, RATE, seed);
            now = 0;
            scheduler.reseed(7);
            IntStream.range(0, 50).forEach(peer -> ask(peer, Standing.EMPTY));
            wake();
            called.add(calls());
        }

        assertThat(called.get(0)).isNotEmpty().isEqualTo(called.get(1));
    }
}
