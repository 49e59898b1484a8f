package dev.headwater.swarm.scheduler;

import dev.headwater.swarm.origin.PeerState;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.tracker.PeerId;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The peers heard from lately, and each title's audience among them. It is soft state: silence ends it. */
final class Clients {
    static final long SILENCE_MILLIS = 20_000;
    /** Beyond this the longest silent is forgotten early, which costs it only its place and its age. */
    private static final int MAX_CLIENTS = 100_000;

    private final double flashCrowdThreshold;
    private final Consumer<Client> onForgotten;
    /** The longest silent first. */
    private final Map<PeerId, Client> byId = new LinkedHashMap<>();

    private final Map<ScheduledTitle, Audience> audiences = new HashMap<>();
    private long arrivals;

    Clients(Tuning tuning, Consumer<Client> onForgotten) {
        this.onForgotten = onForgotten;
        this.flashCrowdThreshold = tuning.number(Setting.FLASH_CROWD_THRESHOLD);
    }

    Client onHeard(long now, ScheduledTitle title, Ask ask) {
        PeerState state = ask.peer();
        Client client = byId.get(state.id());
        if (client != null && !client.audience.title().equals(title)) {
            // The shell has loaded the title anew.
            forget(client);
            client = null;
        }
        if (client == null) {
            Audience audience = audiences.computeIfAbsent(title, key -> new Audience(key, flashCrowdThreshold));
            client = new Client(ask, audience, arrivals++);
            audience.onJoined(state);
        } else {
            client.audience.onChanged(client.state, state);
        }
        client.onAsk(now, ask);
        renew(now, client);
        return client;
    }

    @Nullable
    Client onActive(long now, PeerId id) {
        Client client = byId.get(id);
        if (client != null) {
            renew(now, client);
        }
        return client;
    }

    @Nullable
    Client find(PeerId id) {
        return byId.get(id);
    }

    int flashCrowds(int leastSize) {
        return (int) audiences.values().stream()
                .filter(audience -> audience.size() >= leastSize && audience.isFlashCrowd())
                .count();
    }

    Map<ScheduledTitle, Integer> audienceSizes() {
        Map<ScheduledTitle, Integer> sizes = new HashMap<>();
        audiences.forEach((title, audience) -> sizes.put(title, audience.size()));
        return sizes;
    }

    void forgetSilent(long now) {
        while (!byId.isEmpty()) {
            Client client = byId.values().iterator().next();
            boolean crowded = byId.size() > MAX_CLIENTS;
            if (!crowded && now - client.heardAt <= SILENCE_MILLIS) {
                return;
            }
            if (!crowded && client.transfers > 0) {
                renew(now, client);
            } else {
                forget(client);
            }
        }
    }

    private void forget(Client client) {
        byId.remove(client.id);
        client.audience.onLeft(client.state);
        if (client.audience.size() == 0) {
            audiences.remove(client.audience.title());
        }
        onForgotten.accept(client);
    }

    private void renew(long now, Client client) {
        client.heardAt = now;
        byId.remove(client.id);
        byId.put(client.id, client);
    }
}
