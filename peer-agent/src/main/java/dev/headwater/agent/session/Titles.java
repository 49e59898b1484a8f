package dev.headwater.agent.session;

import dev.headwater.agent.internal.Clock;
import dev.headwater.netty.internal.CriticalTasks;
import dev.headwater.swarm.engine.EngineStatus;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.title.TitleId;
import io.netty.util.concurrent.Future;
import java.time.Duration;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Opens a title when a player first asks for it, and closes it when nobody has read it for a while. */
public final class Titles {
    /** With more than this many titles open, those that nobody reads are closed without lingering, oldest first. */
    private static final int MAX_OPEN = 32;

    private final Surroundings surroundings;
    private final long lingerMillis;
    private final Map<TitleId, OpenTitle> open = new LinkedHashMap<>(16, 0.75f, true);
    private final Clock clock;
    private final PlayerRevisions revisions;
    private final Future<?> ticks;
    private int readers;

    public Titles(Surroundings surroundings, Duration linger) {
        this.surroundings = surroundings;
        this.clock = Clock.of(surroundings.loop());
        this.revisions = new PlayerRevisions(clock::nowMillis);
        this.lingerMillis = linger.toMillis();
        this.ticks = surroundings.loop().scheduleWithFixedDelay(this::closeIdle, 1, 1, TimeUnit.SECONDS);
        CriticalTasks.watch("the check of open titles", ticks);
    }

    /** The caller must close the reader. */
    public FileReader read(TitlePath address) {
        return read(address, null);
    }

    public FileReader read(TitlePath address, @Nullable ViewerToken token) {
        return read(address, token, "");
    }

    /**
     * {@code player} names the player: it is the same in all of its requests, and as far as possible differs from
     * others'.
     */
    public FileReader read(TitlePath address, @Nullable ViewerToken token, String player) {
        OpenTitle title = open.computeIfAbsent(address.id(), id -> new OpenTitle(id, token, surroundings, clock));
        return new FileReader(
                ++readers, address, token, title, surroundings.origin(), revisions.of(address.id(), player));
    }

    public Map<TitleId, EngineStatus> statuses() {
        Map<TitleId, EngineStatus> statuses = new HashMap<>();
        open.forEach((id, title) -> title.session().ifPresent(session -> statuses.put(id, session.status())));
        return statuses;
    }

    /** Completes when the tracker has been told. */
    public CompletableFuture<Void> closeAll() {
        ticks.cancel(false);
        CompletableFuture<?>[] closed =
                open.values().stream().map(OpenTitle::close).toArray(CompletableFuture<?>[]::new);
        open.clear();
        return CompletableFuture.allOf(closed);
    }

    private void closeIdle() {
        for (Iterator<OpenTitle> titles = open.values().iterator(); titles.hasNext(); ) {
            OpenTitle title = titles.next();
            title.onTick();
            if (title.isIdleFor(open.size() > MAX_OPEN ? 0 : lingerMillis)) {
                titles.remove();
                title.close();
            }
        }
    }
}
