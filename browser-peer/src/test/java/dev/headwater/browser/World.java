package dev.headwater.browser;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.origin.PeerState;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.scheduler.Ask;
import dev.headwater.swarm.scheduler.OriginScheduler;
import dev.headwater.swarm.scheduler.ScheduledTitle;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;

/**
 * Tabs, a tracker and an origin with the real scheduler, on a virtual clock. Every message takes a few milliseconds.
 */
final class World {
    final Film film;
    final Bytes briefing;
    final Map<String, Viewer> listed = new LinkedHashMap<>();
    long now;
    long originBytes;
    boolean originIsDown;

    /** So many of the next requests are told to wait, by a replica that then dies. */
    int brokenWaits;

    private final Random random;
    private final OriginScheduler scheduler;
    private final ScheduledTitle title;
    private final TreeMap<Long, Deque<Runnable>> agenda = new TreeMap<>();

    World(Film film, Policy policy, long seed) {
        this.film = film;
        this.random = new Random(seed);
        this.briefing = new Briefing(film.manifest, "/announce", policy, Tuning.DEFAULTS, Briefing.UNLIMITED).encode();
        this.scheduler = new OriginScheduler(policy, Tuning.DEFAULTS, OriginScheduler.UNLIMITED, seed);
        this.title = new ScheduledTitle(
                film.manifest.timeline(), film.manifest.layout().pieceCount(), film.manifest.layout()::lengthOf);
    }

    Viewer join(int memoryBytes) {
        return new Viewer(this, random.nextLong() >>> 11, memoryBytes);
    }

    Viewer join() {
        return join(64 << 20);
    }

    void at(long millis, Runnable event) {
        agenda.computeIfAbsent(Math.max(now, millis), key -> new ArrayDeque<>()).add(event);
    }

    void soon(Runnable event) {
        at(now + 1 + random.nextInt(30), event);
    }

    void run(long millis) {
        long end = now + millis;
        while (!agenda.isEmpty() && agenda.firstKey() <= end) {
            now = agenda.firstKey();
            agenda.pollFirstEntry().getValue().forEach(Runnable::run);
        }
        now = end;
    }

    void answer(Viewer viewer, int request, String target) {
        if (originIsDown) {
            viewer.tell("onOriginFailure", request);
            return;
        }
        if (brokenWaits > 0) {
            brokenWaits--;
            viewer.tell("onOriginHead", request, 202, "", "8000", "");
            soon(() -> viewer.tell("onOriginFailure", request));
            return;
        }
        PieceRequest asked = PieceRequest.parse(RequestTarget.parse(target.split("#", -1)[0]));
        assertThat(asked.fromTab()).isTrue();
        PeerState peer = asked.peer();
        OriginAnswer answer = scheduler.onRequest(
                now,
                title,
                new Ask(
                        asked.piece(),
                        asked.reason(),
                        asked.timeLeftMillis(),
                        peer,
                        peer.id().bytes()));
        byte[] body;
        if (answer instanceof OriginAnswer.Referral referral) {
            viewer.tell("onOriginHead", request, 202, "", Long.toString(referral.millis()), referral.holdersHeader());
            body = new byte[0];
        } else if (answer instanceof OriginAnswer.Wait wait) {
            viewer.tell("onOriginHead", request, 202, "", Long.toString(wait.millis()), "");
            // Calling every peer back after a moment is as good as keeping a line.
            body = Bytes.utf8(OriginAnswer.Wait.CALL).toArray();
        } else {
            int piece = ((OriginAnswer.Piece) answer).piece();
            scheduler.onSent(now, peer.id(), piece);
            viewer.tell("onOriginHead", request, 200, Integer.toString(piece), "", "");
            body = film.piece(piece).toArray();
            originBytes += body.length;
        }
        soon(() -> viewer.tell("onOriginBody", request, body));
    }

    double copies() {
        return (double) originBytes / film.segments.size() / Film.SEGMENT_BYTES;
    }
}
