package dev.headwater.swarm.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.engine.internal.origin.OriginDownloads;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.message.PeerMessage.Signal;
import dev.headwater.swarm.policy.Policy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Throws events at an engine in random order, from a model of the shell that checks each command as it comes. */
class RandomEventsTest {
    @Property(seed = "1", tries = 100)
    void commandsAreLegalAndEveryReaderIsServedInTheEnd(@ForAll Policy policy, @ForAll long seed) {
        Shell shell = new Shell(policy, seed);
        shell.run();

        shell.fixture.read(shell.position);
        for (int second = 0; second < 60 && !shell.fixture.engine.holds(shell.position); second++) {
            shell.check();
            List.copyOf(shell.withOrigin).forEach(shell::originDelivers);
            shell.fixture.pass(1000);
        }

        assertThat(shell.fixture.engine.holds(shell.position)).isTrue();
    }

    @Property(seed = "2", tries = 20)
    void oneSeedGivesOneRun(@ForAll Policy policy, @ForAll long seed) {
        assertThat(new Shell(policy, seed).run()).isEqualTo(new Shell(policy, seed).run());
    }

    private static final class Shell {
        private final EngineFixture fixture;
        private final Random random;
        private final Map<Integer, Integer> linkByRequestedPiece = new TreeMap<>();
        private final Set<Integer> withOrigin = new TreeSet<>();
        private final Set<Integer> open = new TreeSet<>();
        private final Set<Integer> unchokingUs = new TreeSet<>();
        private final Set<Integer> unchokedByUs = new TreeSet<>();
        private final List<Command> log = new ArrayList<>();
        private int position;

        Shell(Policy policy, long seed) {
            fixture = new EngineFixture(
                    policy,
                    seed,
                    List.of(EngineFixture.track(0, 100), EngineFixture.track(100, 100)),
                    "max-neighbours=6");
            random = new Random(seed);
        }

        List<Command> run() {
            for (int step = 0; step < 600; step++) {
                event(1 + random.nextInt(8), random.nextInt(200));
                check();
            }
            return log;
        }

        private void event(int link, int piece) {
            switch (random.nextInt(14)) {
                case 0 -> toggle(link, piece);
                case 1 -> fixture.receive(link, new PeerMessage.Have(piece));
                case 2 -> fixture.receive(link, new PeerMessage.DontHave(piece));
                case 3 -> fixture.receive(link, random.nextInt(4) > 0 ? Signal.INTERESTED : Signal.NOT_INTERESTED);
                case 4 ->
                    fixture.receive(
                            link,
                            unchokingUs.remove(link) || !open.contains(link) || !unchokingUs.add(link)
                                    ? Signal.CHOKE
                                    : Signal.UNCHOKE);
                case 5, 6 -> linkByRequestedPiece.keySet().stream().findFirst().ifPresent(this::peerAnswers);
                case 7, 8 -> withOrigin.stream().findFirst().ifPresent(this::originAnswers);
                case 9, 10 -> read(random.nextInt(12) == 0 ? piece : (position + 1) % 200);
                case 11 -> fixture.engine.onPieceLost(fixture.now, piece);
                case 12 -> fixture.engine.onReadEnded(fixture.now, 1);
                default -> fixture.pass(random.nextInt(3000));
            }
        }

        private void read(int piece) {
            position = piece;
            fixture.read(piece);
        }

        private void toggle(int link, int piece) {
            if (open.add(link)) {
                fixture.connect(link, Samples.pieces(piece / 2, piece));
            } else {
                forget(link);
                fixture.engine.onDisconnected(fixture.now, link);
            }
        }

        private void forget(int link) {
            List.of(open, unchokingUs, unchokedByUs, fixture.links).forEach(links -> links.remove(link));
            linkByRequestedPiece.values().removeIf(asked -> asked == link);
        }

        private void peerAnswers(int piece) {
            int link = linkByRequestedPiece.remove(piece);
            if (random.nextInt(4) == 0) {
                fixture.receive(link, new PeerMessage.Reject(piece));
            } else {
                fixture.engine.onPieceFromPeer(fixture.now, link, piece);
            }
        }

        private void originAnswers(int piece) {
            if (random.nextInt(4) == 0) {
                withOrigin.remove(piece);
                fixture.engine.onOriginFailure(fixture.now, piece);
            } else {
                originDelivers(piece);
            }
        }

        private void originDelivers(int piece) {
            withOrigin.remove(piece);
            fixture.engine.onPieceFromOrigin(fixture.now, piece);
        }

        void check() {
            for (Command command : fixture.take(Command.class)) {
                log.add(command);
                if (command instanceof Command.AskOrigin ask) {
                    assertThat(withOrigin.add(ask.piece()) && !fixture.engine.holds(ask.piece()))
                            .as("%s is new", ask)
                            .isTrue();
                } else if (command instanceof Command.CancelOrigin stale) {
                    assertThat(withOrigin.remove(stale.piece()))
                            .as("%s was asked for", stale)
                            .isTrue();
                } else if (command instanceof Command.Disconnect disconnect) {
                    forget(disconnect.link());
                } else if (command instanceof Command.Send send) {
                    check(send.link(), send.message());
                }
            }
            assertThat(withOrigin).hasSizeLessThanOrEqualTo(OriginDownloads.MAX_IN_FLIGHT);
            assertThat(unchokedByUs).hasSizeLessThanOrEqualTo(4);
            assertThat(open).hasSizeLessThanOrEqualTo(6);
        }

        private void check(int link, PeerMessage message) {
            assertThat(open).contains(link);
            if (message instanceof PeerMessage.Request request) {
                assertThat(unchokingUs).contains(link);
                assertThat(fixture.engine.holds(request.piece())).isFalse();
                assertThat(linkByRequestedPiece.put(request.piece(), link))
                        .as("an earlier request")
                        .isNull();
            } else if (message instanceof PeerMessage.Cancel cancel) {
                assertThat(linkByRequestedPiece.remove(cancel.piece())).isEqualTo(link);
            } else if (message == Signal.UNCHOKE) {
                assertThat(unchokedByUs.add(link)).isTrue();
            } else if (message == Signal.CHOKE) {
                assertThat(unchokedByUs.remove(link)).isTrue();
            }
        }
    }
}
