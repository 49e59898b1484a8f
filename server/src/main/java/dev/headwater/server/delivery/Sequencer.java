package dev.headwater.server.delivery;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.headwater.backplane.cluster.Cluster;
import dev.headwater.backplane.cluster.Journal;
import dev.headwater.backplane.titles.Listing;
import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.origin.OriginAnswer;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.scheduler.Ask;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.PeerId;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * Puts the scheduler's events in one order for all servers. Each runs the same scheduler on the same journal, so each
 * has the whole ledger and the whole line, and of two peers that ask two servers for one piece at one moment, only the
 * first gets it. An event takes effect when it comes back from the journal.
 *
 * <p>An answer that does not depend on that order is given at once, and so is every answer while Redis is away or slow.
 * The copies may then differ. That costs a few pieces, and passes, since all the scheduler's state is soft.
 */
@Component
final class Sequencer {
    private static final Logger LOG = LoggerFactory.getLogger(Sequencer.class);

    /** What a new server reads. It may send one more copy of a piece that went out before that. */
    private static final Duration KEPT = Duration.ofSeconds(60);

    private static final long PATIENCE_MILLIS = 250;
    private static final Duration LONGEST_OPENING = Duration.ofSeconds(1);

    private final Admission admission;
    private final TitleDirectory directory;
    private final OpenTitles titles;
    private final boolean isLimited;
    private final Map<Long, Runnable> awaited = new ConcurrentHashMap<>();

    /** So that one title that cannot be read does not hold up the journal with each of its events. */
    private final Cache<InfoHash, Boolean> slowToOpen =
            Caffeine.newBuilder().expireAfterWrite(Duration.ofSeconds(10)).build();

    private final @Nullable Journal journal;

    Sequencer(
            Admission admission,
            TitleDirectory directory,
            OpenTitles titles,
            Egress egress,
            Optional<Cluster> cluster) {
        this.admission = admission;
        this.directory = directory;
        this.titles = titles;
        this.isLimited = egress.isLimited();
        this.journal = cluster.map(present -> present.journal("scheduler", KEPT, this::read))
                .orElse(null);
    }

    /** For a request that describes its peer. Cancelling the wait for a call gives up the place in line. */
    Mono<Admission.Decision> ask(OpenTitles.OpenTitle title, PieceRequest asked, Bytes source) {
        Ask ask = askOf(asked, source);
        PeerId peer = ask.peer().id();
        CompletableFuture<Admission.Decision> decided = new CompletableFuture<>();
        long request = submit(
                isLimited || asked.reason() == Reason.MISSING,
                () -> Dictionary.builder().put("ask", asked.target()).put("source", source),
                stamp -> decided.completeAsync(
                        () -> admission.ask(title.scheduledFor(asked), ask, stamp), Runnable::run));
        AtomicBoolean isTaken = new AtomicBoolean();
        return Mono.fromFuture(decided, true)
                .filter(decision -> !isTaken.getAndSet(true))
                .map(decision -> new Admission.Decision(
                        decision.answer(), decision.called().doOnCancel(() -> onHangUp(peer, request))))
                .doOnCancel(() -> {
                    if (!isTaken.getAndSet(true)) {
                        decided.thenAccept(unheard -> undo(unheard.answer(), peer, request));
                    }
                });
    }

    void onSent(PeerId peer, int piece) {
        submit(
                isLimited,
                () -> Dictionary.builder().put("peer", peer.bytes()).put("sent", piece),
                stamp -> admission.onSent(peer, piece, stamp));
    }

    private void onHangUp(PeerId peer, long request) {
        submit(
                isLimited,
                () -> Dictionary.builder().put("peer", peer.bytes()).put("hung up", request),
                stamp -> admission.onHangUp(peer, request, stamp));
    }

    /** The peer has hung up while its request was on its way through the journal. */
    private void undo(OriginAnswer answer, PeerId peer, long request) {
        if (answer instanceof OriginAnswer.Piece granted) {
            onSent(peer, granted.piece());
        } else if (answer instanceof OriginAnswer.Wait) {
            onHangUp(peer, request);
        }
    }

    /** Gives the event's number. */
    private long submit(boolean needsOrder, Supplier<Dictionary.Builder> record, Consumer<Admission.Stamp> effect) {
        long event = ThreadLocalRandom.current().nextLong();
        Runnable happening = () -> effect.accept(new Admission.Stamp(event, 0));
        boolean waits = journal != null && needsOrder && journal.isWorking();
        if (waits) {
            awaited.put(event, happening);
            Schedulers.parallel().schedule(() -> takeEffect(event), PATIENCE_MILLIS, TimeUnit.MILLISECONDS);
        }
        if (journal != null) {
            journal.append(record.get().put("event", event).build().encode());
        }
        if (!waits) {
            happening.run();
        }
        return event;
    }

    private void takeEffect(long event) {
        Optional.ofNullable(awaited.remove(event)).ifPresent(Runnable::run);
    }

    private void read(Bytes record, boolean isOwn, long ageMillis) {
        Dictionary fields = Dictionary.decode(record);
        long event = fields.number("event", Long.MIN_VALUE, Long.MAX_VALUE);
        Admission.Stamp stamp = new Admission.Stamp(event, ageMillis);
        if (isOwn) {
            takeEffect(event);
        } else if (fields.has("ask")) {
            PieceRequest asked = PieceRequest.parse(RequestTarget.parse(fields.text("ask")));
            open(asked.swarm())
                    .filter(title -> asked.piece() < title.manifest().layout().pieceCount())
                    .ifPresent(title ->
                            admission.ask(title.scheduledFor(asked), askOf(asked, fields.bytes("source")), stamp));
        } else if (fields.has("sent")) {
            admission.onSent(new PeerId(fields.bytes("peer")), fields.integer("sent", 0, Integer.MAX_VALUE), stamp);
        } else {
            admission.onHangUp(
                    new PeerId(fields.bytes("peer")), fields.number("hung up", Long.MIN_VALUE, Long.MAX_VALUE), stamp);
        }
    }

    private Optional<OpenTitles.OpenTitle> open(InfoHash swarm) {
        Optional<Listing> listing = directory.find(swarm);
        if (listing.isEmpty() || slowToOpen.getIfPresent(swarm) != null) {
            return Optional.empty();
        }
        try {
            return titles.open(listing.get()).blockOptional(LONGEST_OPENING);
        } catch (RuntimeException e) {
            LOG.debug(
                    "The ledger of '{}' is not followed for now: {}",
                    listing.get().id(),
                    e.toString());
            slowToOpen.put(swarm, true);
            return Optional.empty();
        }
    }

    private static Ask askOf(PieceRequest asked, Bytes source) {
        return new Ask(asked.piece(), asked.reason(), asked.timeLeftMillis(), requireNonNull(asked.peer()), source);
    }
}
