package dev.headwater.browser;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.title.Hashes;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** A tab's page in a {@link World}, with a player that checks its bytes. It logs every call in either direction. */
final class Viewer implements Page {
    private static final int LEAD_MILLIS = 10_000;
    private static final int LATENCY_MILLIS = 10;

    final Tab tab;
    final long seed;
    final int memoryBytes;
    final long openedAt;
    /** Each entry is a method's name and then its arguments. */
    final List<List<Object>> events = new ArrayList<>();

    final List<List<Object>> commands = new ArrayList<>();
    final Map<Integer, byte[]> delivered = new HashMap<>();
    final Set<Integer> givenUp = new HashSet<>();
    final Map<Integer, End> links = new TreeMap<>();
    UnaryOperator<byte[]> tampering = UnaryOperator.identity();
    long dialMillis;
    int nextSegment;
    long stalledMillis;
    long mostBytesHeld;

    private final World world;
    private int linkCount;
    private int playersReader = 1_000;
    private long clockZero = Long.MIN_VALUE;
    private long wakeAt;
    private boolean gone;

    record End(Viewer viewer, int link) {}

    Viewer(World world, long seed, int memoryBytes) {
        this.world = world;
        this.seed = seed;
        this.memoryBytes = memoryBytes;
        this.openedAt = world.now;
        Page logged = (Page) Proxy.newProxyInstance(
                Page.class.getClassLoader(), new Class<?>[] {Page.class}, (proxy, method, arguments) -> {
                    commands.add(Stream.concat(Stream.of(method.getName()), Stream.of(arguments))
                            .toList());
                    return method.invoke(this, arguments);
                });
        this.tab = new Tab(world.now, Briefing.decode(world.briefing), seed, memoryBytes, logged);
        tell("onWakeUp");
    }

    /** Calls the tab, with the time and then the arguments. */
    void tell(String event, Object... arguments) {
        if (gone) {
            return;
        }
        Object[] all = Stream.concat(Stream.of((double) world.now), Stream.of(arguments))
                .toArray();
        events.add(Stream.concat(Stream.of(event), Stream.of(all)).toList());
        Method method = Stream.of(Tab.class.getMethods())
                .filter(each -> each.getName().equals(event))
                .findFirst()
                .orElseThrow();
        try {
            method.invoke(tab, all);
        } catch (ReflectiveOperationException e) {
            throw new AssertionError(e);
        }
        mostBytesHeld = Math.max(mostBytesHeld, (long) tab.gauges().bytesHeld());
    }

    /** Starts there, or seeks. */
    Viewer play(int segment) {
        tell("endRead", playersReader);
        nextSegment = segment;
        clockZero = Long.MIN_VALUE;
        readNext();
        return this;
    }

    /** Without a word to anybody, as when the machine loses power. */
    void vanish() {
        gone = true;
    }

    boolean hasFinished() {
        return nextSegment == world.film.segments.size();
    }

    private void readNext() {
        long bufferMillis = clockZero == Long.MIN_VALUE ? 0 : Math.max(0, dueAt() - world.now);
        tell("read", ++playersReader, Film.pathOf(nextSegment), 0.0, 0.0, (int) bufferMillis);
    }

    private long dueAt() {
        return clockZero + (long) nextSegment * Film.SEGMENT_MILLIS;
    }

    @Override
    public void deliver(int reader, byte[] content, double bytesPerSecond) {
        delivered.put(reader, content);
        if (reader != playersReader) {
            return;
        }
        assertThat(Bytes.adopt(content)).isEqualTo(world.film.segments.get(nextSegment));
        if (clockZero == Long.MIN_VALUE) {
            clockZero = world.now - (long) nextSegment * Film.SEGMENT_MILLIS;
        }
        long lateMillis = Math.max(0, world.now - dueAt());
        stalledMillis += lateMillis;
        clockZero += lateMillis;
        nextSegment++;
        if (!hasFinished()) {
            world.at(dueAt() - LEAD_MILLIS, () -> {
                if (reader == playersReader) {
                    readNext();
                }
            });
        }
    }

    @Override
    public void giveUp(int reader) {
        givenUp.add(reader);
    }

    @Override
    public void announce(int wantedPeers, double bytesLeft, int track, int positionMillis, boolean reachable) {
        world.soon(() -> {
            world.listed.remove(tab.peerId());
            String others = String.join("", world.listed.keySet());
            world.listed.put(tab.peerId(), this);
            tell("onTrackerReply", 30, 0, world.listed.size(), others, "");
        });
    }

    @Override
    public void dial(String peer) {
        world.at(world.now + dialMillis + LATENCY_MILLIS, () -> {
            Viewer other = world.listed.get(peer);
            if (other == null || other.gone) {
                tell("onDialFailure", peer);
                return;
            }
            links.put(++linkCount, new End(other, ++other.linkCount));
            other.links.put(other.linkCount, new End(this, linkCount));
            tell("onLinkOpened", linkCount, peer, true);
            other.tell("onLinkOpened", other.linkCount, tab.peerId(), false);
        });
    }

    /** In two parts, since a data channel's messages need not be the protocol's. */
    @Override
    public void send(int link, byte[] data) {
        End end = links.get(link);
        byte[] sent = tampering.apply(data.clone());
        if (end != null) {
            world.at(world.now + LATENCY_MILLIS, () -> {
                end.viewer.tell("onLinkData", end.link, Arrays.copyOfRange(sent, 0, sent.length / 3));
                end.viewer.tell("onLinkData", end.link, Arrays.copyOfRange(sent, sent.length / 3, sent.length));
                tell("onDrained", link);
            });
        }
    }

    @Override
    public void hangUp(int link) {
        End end = links.remove(link);
        if (end != null) {
            world.at(world.now + LATENCY_MILLIS, () -> {
                end.viewer.links.remove(end.link);
                end.viewer.tell("onLinkClosed", end.link);
            });
        }
    }

    @Override
    public void fetch(int request, String target) {
        world.soon(() -> world.answer(this, request, target));
    }

    @Override
    public void abort(int request) {
        // The answer still comes, as it may in a browser.
    }

    @Override
    public void probe(String path, int bytes) {
        throw new AssertionError("a title without a ladder needs no probe");
    }

    @Override
    public void hash(int check, byte[] content) {
        world.at(
                world.now + 1,
                () -> tell("onHashed", check, Hashes.digest("SHA-1").digest(content)));
    }

    @Override
    public void wakeAt(double millis) {
        wakeAt = (long) millis;
        world.at(wakeAt, () -> {
            if (wakeAt == (long) millis) {
                tell("onWakeUp");
            }
        });
    }

    /** Spoils the last byte of every block. */
    static byte[] spoilBlocks(byte[] message) {
        message[message.length - 1] ^= (byte) (message.length > 1_000 ? 1 : 0);
        return message;
    }
}
