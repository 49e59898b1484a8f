package dev.headwater.simulator.scenario;

import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.scheduler.OriginScheduler;
import dev.headwater.swarm.title.Timeline;
import dev.headwater.swarm.tracker.Nat;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.IntStream;

/**
 * An audience, a title and a network. Rates are in bytes a second, and times in milliseconds.
 *
 * @param egressLimit the origin's; {@link OriginScheduler#UNLIMITED} for none, and 0 for no origin
 */
public record Scenario(
        String name,
        String description,
        int peers,
        Seeders seeders,
        Title title,
        long egressLimit,
        Network network,
        Arrivals arrivals,
        List<Group> groups,
        Habits habits,
        Playback playback,
        Measure measure,
        Tuning tuning) {

    /** How many pieces the player reads, and plays, as one. It is 1 for a player that reads nothing ahead. */
    public int segmentPieces() {
        double pieces = (double) playback.segmentMillis() * (double) title.bytesPerSecond() / 1000 / title.pieceBytes();
        return playback.bufferMillis() == 0 ? 1 : (int) Math.max(1, Math.round(pieces));
    }

    /** Peers that hold the whole title from the start, and never leave. */
    public record Seeders(int count, long upload) {}

    /** A title with one track at a constant bit rate. */
    public record Title(int lengthMillis, long bytesPerSecond, int pieceBytes) {
        public long bytes() {
            return Math.max(1, (long) (bytesPerSecond * (lengthMillis / 1000.0)));
        }

        public int pieces() {
            return (int) Math.min(Integer.MAX_VALUE, (bytes() - 1) / pieceBytes + 1);
        }

        public int lengthOf(int piece) {
            return (int) Math.min(pieceBytes, bytes() - (long) piece * pieceBytes);
        }

        /** When a piece starts to play. For the index after the last piece, this is the title's length. */
        public int startMillis(int piece) {
            return (int) Math.min(lengthMillis, (long) piece * pieceBytes * 1000 / bytesPerSecond);
        }

        public Timeline timeline() {
            return timeline(1);
        }

        /** As in a published title, every piece of a segment is due when the segment begins to play. */
        public Timeline timeline(int segmentPieces) {
            List<Timeline.Cue> cues = IntStream.range(0, pieces())
                    .mapToObj(piece -> new Timeline.Cue(piece, startMillis(piece - piece % segmentPieces)))
                    .toList();
            return new Timeline(lengthMillis, List.of(new Timeline.Track("", List.of(), cues)));
        }
    }

    /**
     * The network between the hosts. Latencies are one-way.
     *
     * @param queryDelayMillis what a CPA message takes for each hop on ideal links, if that is longer than the latency
     * @param originLatencyMillis the latency between a viewer and the origin
     * @param queueMillis the length of the queue in front of each access link, under TCP
     * @param loss the share of packets that each viewer's link loses at random, in each direction, under TCP
     */
    public record Network(
            long latencyMillis,
            long queryDelayMillis,
            Model model,
            long originLatencyMillis,
            long queueMillis,
            double loss) {
        /** Ideal links, or TCP with one of two kinds of congestion control. */
        public enum Model {
            IDEAL,
            CUBIC,
            BBR
        }

        /** Ideal links, with the same latency between all hosts. */
        public Network(long latencyMillis, long queryDelayMillis) {
            this(latencyMillis, queryDelayMillis, Model.IDEAL, latencyMillis, 0, 0);
        }
    }

    /** When viewers arrive. The rate is the mean one, or under {@link Pattern#DECAY} the initial one. */
    public record Arrivals(Pattern pattern, double perSecond) {
        /** How arrivals are spread. */
        public enum Pattern {
            TOGETHER,
            EVEN,
            POISSON,
            DECAY
        }
    }

    /** A peer's access link. One that uploads nothing is a freeloader. */
    public record Access(long upload, long download) {}

    /** Viewers with one kind of link. The shares of all groups add up to 1. */
    public record Group(String name, double share, Access link) {}

    /**
     * The shares of viewers behind each kind of NAT. The rest are open. If any is above zero, all viewers take part in
     * signalling, as agents do.
     */
    public record Routers(double cone, double symmetric, double noUdp) {
        public double share() {
            return cone + symmetric + noUdp;
        }

        /** The kind for a viewer that has drawn this number from 0 to 1. */
        Nat at(double drawn) {
            if (drawn < cone + symmetric) {
                return drawn < cone ? Nat.CONE : Nat.SYMMETRIC;
            }
            return drawn < share() ? Nat.NO_UDP : Nat.OPEN;
        }
    }

    /**
     * How viewers behave.
     *
     * @param lingerMillis each stays for a random time up to this, after it would have left
     * @param unreachable the share that can dial out, but cannot be dialled
     * @param quit the share that stops at a random point
     * @param seeks how many a viewer makes on average, in the time that the title plays
     */
    public record Habits(
            Leave leave, long lingerMillis, double unreachable, double quit, double seeks, Routers routers) {
        public Habits(Leave leave, long lingerMillis, double unreachable, double quit, double seeks) {
            this(leave, lingerMillis, unreachable, quit, seeks, new Routers(0, 0, 0));
        }

        /** When a viewer's peer leaves the swarm. */
        public enum Leave {
            WATCHED,
            DOWNLOADED
        }
    }

    /**
     * How players behave.
     *
     * @param bufferMillis how far a player reads ahead, as through an agent; with 0 it tells the engine where it is
     * @param startMillis a fixed time from arrival to playback, in place of the policy's start-up rule
     * @param randomPiece whether each peer takes one random piece from the origin as it arrives
     * @param segmentMillis how much a player with a buffer reads with one request
     * @param reportsBuffer whether each request says how much the player has buffered, as in a tab or with CMCD
     */
    public record Playback(
            Late late,
            long bufferMillis,
            OptionalLong startMillis,
            boolean randomPiece,
            long segmentMillis,
            boolean reportsBuffer) {
        /** A player that reads segments of four seconds, and does not report its buffer. */
        public Playback(Late late, long bufferMillis, OptionalLong startMillis, boolean randomPiece) {
            this(late, bufferMillis, startMillis, randomPiece, 4_000, false);
        }

        /** What a player does when the next piece is missing. */
        public enum Late {
            STALL,
            SKIP
        }
    }

    /** The shares of the first and the last arrivals that are left out of the viewers' figures. */
    public record Measure(double skipFirst, double skipLast) {
        public boolean includes(int arrival, int peers) {
            int first = Math.min(peers - 1, (int) Math.round(skipFirst * peers));
            return arrival >= first && (arrival == first || arrival < peers - Math.round(skipLast * peers));
        }
    }
}
