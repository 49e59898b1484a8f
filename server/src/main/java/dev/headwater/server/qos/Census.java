package dev.headwater.server.qos;

import dev.headwater.swarm.engine.Mode;
import dev.headwater.swarm.qos.Figures;
import dev.headwater.swarm.qos.Report;
import dev.headwater.swarm.qos.ViewerKind;
import dev.headwater.swarm.title.TitleId;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.stream.Collectors;

/** A snapshot of one server's active viewers, counted by kind, by mode and by title. */
public final class Census {

    private final Map<ViewerKind, Integer> kinds = new EnumMap<>(ViewerKind.class);
    private final Map<Mode, Integer> modes = new EnumMap<>(Mode.class);
    private final Map<TitleId, OfTitle> titles = new HashMap<>();
    private final Map<Audience, Integer> audiences = new HashMap<>();
    private final long[] startupMillis;

    /** The viewers of one kind that watch one title. */
    public record Audience(TitleId title, ViewerKind kind) {}

    /**
     * One title's viewers.
     *
     * @param estimatedPeers the median of the peers' estimates of the swarm's size, which a few false reports cannot
     *     move; 0 if no peer has reported one
     * @param figures the sums of these viewings since each began
     */
    public record OfTitle(int viewers, int estimatedPeers, Figures figures) {

        public static final OfTitle NOBODY = new OfTitle(0, 0, Figures.NONE);
    }

    private Census(List<Viewing> viewings) {
        for (Viewing viewing : viewings) {
            kinds.merge(viewing.kind(), 1, Integer::sum);
            audiences.merge(new Audience(viewing.title(), viewing.kind()), 1, Integer::sum);
            if (viewing.swarm() != null) {
                modes.merge(viewing.swarm().mode(), 1, Integer::sum);
            }
        }
        viewings.stream()
                .collect(Collectors.groupingBy(Viewing::title))
                .forEach((title, ofTitle) -> titles.put(title, summarize(ofTitle)));
        startupMillis = viewings.stream()
                .flatMapToLong(viewing -> viewing.startupMillis().stream())
                .sorted()
                .toArray();
    }

    static Census of(List<Viewing> viewings) {
        return new Census(viewings);
    }

    public int viewers() {
        return kinds.values().stream().mapToInt(Integer::intValue).sum();
    }

    public int ofKind(ViewerKind kind) {
        return kinds.getOrDefault(kind, 0);
    }

    int inMode(Mode mode) {
        return modes.getOrDefault(mode, 0);
    }

    public Map<TitleId, OfTitle> titles() {
        return Collections.unmodifiableMap(titles);
    }

    public Map<Audience, Integer> audiences() {
        return Collections.unmodifiableMap(audiences);
    }

    public OptionalLong medianStartupMillis() {
        return startupMillis.length == 0
                ? OptionalLong.empty()
                : OptionalLong.of(startupMillis[startupMillis.length / 2]);
    }

    private static OfTitle summarize(List<Viewing> viewings) {
        int[] estimates = viewings.stream()
                .map(Viewing::swarm)
                .filter(Objects::nonNull)
                .mapToInt(Report.Outlook::estimatedPeers)
                .sorted()
                .toArray();
        return new OfTitle(
                viewings.size(),
                estimates.length == 0 ? 0 : estimates[estimates.length / 2],
                viewings.stream().map(Viewing::figures).reduce(Figures.NONE, Figures::plus));
    }
}
