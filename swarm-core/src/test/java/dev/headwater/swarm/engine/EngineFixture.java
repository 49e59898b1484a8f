package dev.headwater.swarm.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.message.PeerMessage.Signal;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.title.Timeline;
import dev.headwater.swarm.tracker.AnnounceReply;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** One engine on a clock that the test moves. The title has 100 pieces of a second each; link N leads to peer N. */
public final class EngineFixture {
    public static final int PIECES = 100;
    public static final int SELF = 500;

    public final PeerEngine engine;
    public final List<Command> commands = new ArrayList<>();
    public final Set<Integer> links = new TreeSet<>();
    public long now;

    public EngineFixture(Policy policy, String... settings) {
        this(policy, 1, List.of(track(0, PIECES)), settings);
    }

    public EngineFixture(Policy policy, long seed, List<Timeline.Track> tracks, String... settings) {
        this(policy, seed, tracks, Briefing.UNLIMITED, settings);
    }

    public EngineFixture(Policy policy, long seed, List<Timeline.Track> tracks, int originStreams, String... settings) {
        Tuning tuning = Tuning.DEFAULTS;
        for (String setting : settings) {
            tuning = tuning.with(setting.split("=")[0], setting.split("=")[1]);
        }
        PieceTimes times = new PieceTimes(new Timeline(PIECES * 1000, tracks), PIECES * tracks.size());
        engine = new PeerEngine(
                new EngineConfig(times, policy, tuning, Samples.peerId(SELF), 6881, 1000, originStreams, seed),
                new BitSet(),
                0);
    }

    public static Timeline.Track track(int firstPiece, int count) {
        return new Timeline.Track(
                "",
                List.of(),
                IntStream.range(0, count)
                        .mapToObj(i -> new Timeline.Cue(firstPiece + i, i * 1000))
                        .toList());
    }

    /** The tracker answers that there is nobody to dial. */
    public EngineFixture joined() {
        engine.onTrackerReply(now, new AnnounceReply(3600, 0, 1, List.of()));
        return this;
    }

    /** The player has read the first two seconds, and is not waiting for anything. */
    public EngineFixture playing() {
        engine.onPieceFromOrigin(now, 0);
        engine.onPieceFromOrigin(now, 1);
        read(0);
        read(1);
        engine.onReadEnded(now, 1);
        return this;
    }

    /** The origin has sent these pieces unasked. */
    public EngineFixture holding(int from, int to) {
        IntStream.range(from, to).forEach(piece -> engine.onPieceFromOrigin(now, piece));
        return this;
    }

    /** A player that skips late pieces says where it is. */
    public EngineFixture at(long millis, boolean playing) {
        engine.onPlayer(now, new PlayerState(0, millis, playing, true));
        return this;
    }

    public void read(int piece) {
        engine.onRead(now, 1, new Read(piece, piece, false));
    }

    public void connect(int link, BitSet pieces) {
        take(Command.class, command -> false);
        links.add(link);
        engine.onConnected(now, link, Samples.peerId(link), Samples.address(link), true);
        receive(link, new PeerMessage.Holdings(pieces));
        receive(link, new PeerMessage.Hello(1000 + link, true));
    }

    public void receive(int link, PeerMessage message) {
        engine.onMessage(now, link, message);
    }

    /** Lets time pass, waking the engine exactly when it asks. */
    public void pass(long millis) {
        long end = now + millis;
        while (engine.nextWakeUp() <= end) {
            assertThat(engine.nextWakeUp()).as("a wake-up lies ahead").isGreaterThan(now);
            now = engine.nextWakeUp();
            engine.onWakeUp(now);
        }
        now = end;
    }

    /** Takes the commands of one kind that have come since the last such call. */
    public <T extends Command> List<T> take(Class<T> kind) {
        return take(kind, command -> true);
    }

    private <T extends Command> List<T> take(Class<T> kind, Predicate<T> wanted) {
        for (Command command = engine.poll(); command != null; command = engine.poll()) {
            if (command instanceof Command.SendToAll all) {
                links.forEach(link -> commands.add(new Command.Send(link, all.message())));
            } else {
                commands.add(command);
            }
            if (command instanceof Command.Disconnect closed) {
                links.remove(closed.link());
            }
        }
        List<T> taken = commands.stream()
                .filter(kind::isInstance)
                .map(kind::cast)
                .filter(wanted)
                .toList();
        commands.removeAll(taken);
        return taken;
    }

    public <T extends PeerMessage> List<T> sent(int link, Class<T> kind) {
        return take(Command.Send.class, send -> send.link() == link && kind.isInstance(send.message())).stream()
                .map(send -> kind.cast(send.message()))
                .toList();
    }

    public List<Integer> linksSent(Signal signal) {
        return take(Command.Send.class, send -> send.message() == signal).stream()
                .map(Command.Send::link)
                .toList();
    }

    public List<Integer> requested(int link) {
        return sent(link, PeerMessage.Request.class).stream()
                .map(PeerMessage.Request::piece)
                .toList();
    }

    public List<Integer> askedOfOrigin(Reason reason) {
        return take(Command.AskOrigin.class, ask -> ask.reason() == reason).stream()
                .map(Command.AskOrigin::piece)
                .toList();
    }

    public EngineStatus status() {
        return engine.status(now);
    }
}
