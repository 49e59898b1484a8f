package dev.headwater.agent.internal.ports;

import dev.headwater.agent.origin.Fetcher;
import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.session.internal.port.TrackerClient;
import dev.headwater.swarm.tracker.Announce;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.PeerId;
import dev.headwater.swarm.tracker.Whereabouts;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Announces one session to its tracker, with the event and the byte counts that BEP 3 asks for. */
public final class Announcer implements TrackerClient {
    private static final Logger LOG = LoggerFactory.getLogger(Announcer.class);

    private final Briefing briefing;
    private final PeerId self;
    private final int listenPort;
    private final Function<Announce, CompletableFuture<AnnounceReply>> channel;
    private final Consumer<AnnounceReply> onReply;
    private final Runnable onFailure;
    private Registration registration = Registration.NONE;
    private long uploaded;
    private long downloaded;
    private boolean hasWarned;

    /** What the tracker last acknowledged about this peer. */
    private enum Registration {
        NONE,
        LEECHER,
        SEEDER
    }

    public Announcer(
            Briefing briefing,
            PeerId self,
            int listenPort,
            Function<Announce, CompletableFuture<AnnounceReply>> channel,
            Consumer<AnnounceReply> onReply,
            Runnable onFailure) {
        this.briefing = briefing;
        this.self = self;
        this.listenPort = listenPort;
        this.channel = channel;
        this.onReply = onReply;
        this.onFailure = onFailure;
    }

    public void countUploaded(int bytes) {
        uploaded += bytes;
    }

    public void countDownloaded(int bytes) {
        downloaded += bytes;
    }

    @Override
    public void announce(Command.AskTracker request, long bytesLeft) {
        send(eventFor(bytesLeft), bytesLeft, request.wantedPeers(), request.whereabouts())
                .whenComplete((reply, failure) -> {
                    if (failure == null) {
                        registration = bytesLeft == 0 ? Registration.SEEDER : Registration.LEECHER;
                        hasWarned = false;
                        onReply.accept(reply);
                        return;
                    }
                    if (!hasWarned) {
                        hasWarned = true;
                        LOG.warn(
                                "No peers for '{}' yet: {}", briefing.manifest().id(), Fetcher.describe(failure));
                    }
                    onFailure.run();
                });
    }

    /** Never fails: a tracker that does not hear that the peer has stopped will drop it by itself. */
    public CompletableFuture<?> announceStopped(long bytesLeft) {
        return registration == Registration.NONE
                ? CompletableFuture.completedFuture(null)
                : send(Announce.Event.STOPPED, bytesLeft, 0, null).exceptionally(failure -> null);
    }

    private Announce.Event eventFor(long bytesLeft) {
        return switch (registration) {
            case NONE -> Announce.Event.STARTED;
            case LEECHER -> bytesLeft == 0 ? Announce.Event.COMPLETED : Announce.Event.PERIODIC;
            case SEEDER -> Announce.Event.PERIODIC;
        };
    }

    private CompletableFuture<AnnounceReply> send(
            Announce.Event event, long left, int wantedPeers, @Nullable Whereabouts whereabouts) {
        Announce announce = new Announce(
                briefing.manifest().infoHash(),
                self,
                listenPort,
                uploaded,
                downloaded,
                left,
                event,
                wantedPeers,
                whereabouts);
        return channel.apply(announce);
    }
}
