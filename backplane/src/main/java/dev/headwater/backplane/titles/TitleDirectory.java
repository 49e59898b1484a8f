package dev.headwater.backplane.titles;

import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.TitleId;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The published titles. Look-ups take no lock, and always see one whole state of the catalog. */
public final class TitleDirectory {
    private volatile Index index = new Index(Map.of(), Map.of());

    public Optional<Listing> find(TitleId id) {
        return Optional.ofNullable(index.byId().get(id));
    }

    public Optional<Listing> find(InfoHash infoHash) {
        return Optional.ofNullable(index.byInfoHash().get(infoHash));
    }

    public Collection<Listing> all() {
        return Collections.unmodifiableCollection(index.byId().values());
    }

    public int count() {
        return index.byId().size();
    }

    public void replaceAll(List<Listing> listings) {
        index = new Index(
                listings.stream().collect(Collectors.toMap(Listing::id, Function.identity())),
                listings.stream().collect(Collectors.toMap(Listing::infoHash, Function.identity())));
    }

    private record Index(Map<TitleId, Listing> byId, Map<InfoHash, Listing> byInfoHash) {}
}
