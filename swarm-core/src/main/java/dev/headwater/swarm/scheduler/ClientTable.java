package dev.headwater.swarm.scheduler;

import dev.headwater.swarm.scheduler.internal.audience.Audience;
import dev.headwater.swarm.scheduler.internal.audience.Client;
import dev.headwater.swarm.scheduler.internal.egress.EgressSlots;
import dev.headwater.swarm.tracker.PeerId;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The peers that have asked for a piece lately, and the audiences that they make up. Peers do not say when they leave,
 * so a client is forgotten once it has been silent for {@link #TIMEOUT_MILLIS}.
 */
final class ClientTable {
    static final long TIMEOUT_MILLIS = 20_000;
    /** Beyond this, the least recently heard client is forgotten early. It loses only its place and its seniority. */
    private static final int MAX_CLIENTS = 100_000;

    private final double flashCrowdThreshold;
    private final int slotsPerStream;
    private final EgressSlots slots;
    private final Consumer<Client> onForgotten;
    /** In order of activity, with the least recently heard client first. */
    private final Map<PeerId, Entry> byId = new LinkedHashMap<>();

    private final Map<ScheduledTitle, Audience> audiences = new HashMap<>();
    private long arrivals;

    ClientTable(double flashCrowdThreshold, int slotsPerStream, EgressSlots slots, Consumer<Client> onForgotten) {
        this.flashCrowdThreshold = flashCrowdThreshold;
        this.slotsPerStream = slotsPerStream;
        this.slots = slots;
        this.onForgotten = onForgotten;
    }

    /** Records a request, and returns its client, which is a new one if the peer was not known. */
    Client onRequest(long now, ScheduledTitle title, Ask ask) {
        Client.Request request = requestOf(now, title, ask);
        Entry entry = byId.get(ask.peer().id());
        if (entry != null && !entry.title().equals(title)) {
            // The server has loaded the title again, so the client moves to the new audience.
            forget(entry);
            entry = null;
        }
        if (entry == null) {
            Audience audience =
                    audiences.computeIfAbsent(title, key -> new Audience(key.audienceKey(), flashCrowdThreshold));
            entry = new Entry(title, new Client(audience, arrivals++, request));
            audience.onJoined(request.state());
        } else {
            Client known = entry.client();
            known.audience().onChanged(known.state(), request.state());
            known.onRequest(request);
        }
        markHeard(now, entry);
        return entry.client();
    }

    /** Restarts a client's timeout, and returns it, or null if it has been forgotten. */
    @Nullable
    Client onActive(long now, PeerId id) {
        Entry entry = byId.get(id);
        if (entry == null) {
            return null;
        }
        markHeard(now, entry);
        return entry.client();
    }

    @Nullable
    Client find(PeerId id) {
        Entry entry = byId.get(id);
        return entry == null ? null : entry.client();
    }

    int flashCrowds(int minSize) {
        return (int) audiences.values().stream()
                .filter(audience -> audience.size() >= minSize && audience.isFlashCrowd())
                .count();
    }

    Map<ScheduledTitle, Integer> audienceSizes() {
        Map<ScheduledTitle, Integer> sizes = new HashMap<>();
        audiences.forEach((title, audience) -> sizes.put(title, audience.size()));
        return sizes;
    }

    /** Forgets the clients that have timed out. One that is still being sent a piece counts as active. */
    void expire(long now) {
        while (!byId.isEmpty()) {
            Entry oldest = byId.values().iterator().next();
            boolean isOverfull = byId.size() > MAX_CLIENTS;
            if (!isOverfull && now - oldest.client().lastHeardMillis() <= TIMEOUT_MILLIS) {
                return;
            }
            if (!isOverfull && slots.isSendingTo(oldest.client())) {
                markHeard(now, oldest);
            } else {
                forget(oldest);
            }
        }
    }

    private Client.Request requestOf(long now, ScheduledTitle title, Ask ask) {
        long deadlineMillis = now + Math.max(0, Math.min(ask.timeLeftMillis(), Integer.MAX_VALUE));
        double slotBytesPerSecond = title.rates().bytesPerSecond(ask.piece()) / slotsPerStream;
        return new Client.Request(
                ask.piece(),
                ask.reason(),
                deadlineMillis,
                ask.peer(),
                ask.address(),
                ask.contact(),
                slotBytesPerSecond);
    }

    private void forget(Entry entry) {
        Client client = entry.client();
        byId.remove(client.id());
        client.audience().onLeft(client.state());
        if (client.audience().size() == 0) {
            audiences.remove(entry.title());
        }
        onForgotten.accept(client);
    }

    private void markHeard(long now, Entry entry) {
        entry.client().onHeard(now);
        byId.remove(entry.client().id());
        byId.put(entry.client().id(), entry);
    }

    private record Entry(ScheduledTitle title, Client client) {}
}
