package dev.headwater.server.qos;

import dev.headwater.swarm.bencode.Bencode;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.qos.Figure;
import dev.headwater.swarm.qos.Figures;
import dev.headwater.swarm.qos.LinkCounts;
import dev.headwater.swarm.qos.ViewerKind;
import dev.headwater.swarm.title.TitleId;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A summary of viewer statistics for the console, of one server or of several added up.
 *
 * @param titles the most watched titles of each server
 * @param startupMillis each server's median start-up time
 * @param originBytes the media that was sent since each server started, which is also the span of {@code totals} and
 *     {@code links}
 */
public record Tally(
        Map<ViewerKind, Integer> viewers,
        Map<TitleId, Audience> titles,
        List<Long> startupMillis,
        long originBytes,
        Figures totals,
        LinkCounts links) {
    public static final int MAX_TITLES = 50;

    public Tally(
            Map<ViewerKind, Integer> viewers,
            Map<TitleId, Audience> titles,
            List<Long> startupMillis,
            long originBytes,
            Figures totals) {
        this(viewers, titles, startupMillis, originBytes, totals, LinkCounts.NONE);
    }

    /** The number and the sums of one title's active viewings. */
    public record Audience(int viewers, Figures figures) {
        public static final Audience NOBODY = new Audience(0, Figures.NONE);

        Audience plus(Audience other) {
            return new Audience(viewers + other.viewers, figures.plus(other.figures));
        }
    }

    static Tally of(Census census, long originBytes, Figures totals, LinkCounts links) {
        return new Tally(
                Stream.of(ViewerKind.values()).collect(Collectors.toMap(Function.identity(), census::ofKind)),
                census.titles().entrySet().stream()
                        .sorted(Comparator.comparingInt(
                                title -> -title.getValue().viewers()))
                        .limit(MAX_TITLES)
                        .collect(Collectors.toMap(
                                Map.Entry::getKey,
                                title -> new Audience(
                                        title.getValue().viewers(),
                                        title.getValue().figures()))),
                census.medianStartupMillis().stream().boxed().toList(),
                originBytes,
                totals,
                links);
    }

    public int allViewers() {
        return viewers.values().stream().mapToInt(Integer::intValue).sum();
    }

    public OptionalLong medianStartupMillis() {
        return startupMillis.stream()
                .mapToLong(Long::longValue)
                .sorted()
                .skip(startupMillis.size() / 2)
                .findFirst();
    }

    Tally plus(Tally other) {
        Map<ViewerKind, Integer> allViewers = new HashMap<>(viewers);
        other.viewers.forEach((kind, count) -> allViewers.merge(kind, count, Integer::sum));
        Map<TitleId, Audience> allTitles = new HashMap<>(titles);
        other.titles.forEach((title, audience) -> allTitles.merge(title, audience, Audience::plus));
        return new Tally(
                allViewers,
                allTitles,
                Stream.concat(startupMillis.stream(), other.startupMillis.stream())
                        .toList(),
                originBytes + other.originBytes,
                totals.plus(other.totals),
                links.plus(other.links));
    }

    Dictionary toDictionary() {
        Dictionary.Builder kinds = Dictionary.builder();
        viewers.forEach((kind, count) -> kinds.put(kind.label(), count));
        Dictionary.Builder audiences = Dictionary.builder();
        titles.forEach((title, audience) -> audiences.put(
                title.value(),
                fieldsOf(audience.figures()).put("viewers", audience.viewers()).build()));
        return fieldsOf(totals)
                .put("viewers", kinds.build())
                .put("titles", audiences.build())
                .put("startups", startupMillis.stream().map(Bencode.Int::new).toList())
                .put("sent", originBytes)
                .put("links", links.toFields())
                .build();
    }

    static Tally from(Dictionary fields) {
        Dictionary kinds = fields.dictionary("viewers");
        Map<TitleId, Audience> titles = new HashMap<>();
        fields.dictionary("titles")
                .forEach((title, value) -> titles.put(
                        new TitleId(title.text()),
                        new Audience(
                                value.asDictionary().integer("viewers", 0, Integer.MAX_VALUE),
                                figuresIn(value.asDictionary()))));
        return new Tally(
                Stream.of(ViewerKind.values())
                        .collect(Collectors.toMap(
                                Function.identity(), kind -> kinds.integer(kind.label(), 0, Integer.MAX_VALUE))),
                titles,
                fields.list("startups").stream().map(Bencode::asLong).toList(),
                fields.number("sent", 0, Long.MAX_VALUE),
                figuresIn(fields),
                LinkCounts.parse(new RequestTarget("", fields.has("links") ? fields.text("links") : "")));
    }

    private static Dictionary.Builder fieldsOf(Figures figures) {
        Dictionary.Builder fields = Dictionary.builder();
        Stream.of(Figure.values()).forEach(figure -> fields.put(figure.key(), figures.get(figure)));
        return fields;
    }

    private static Figures figuresIn(Dictionary fields) {
        return Figures.of(figure -> fields.has(figure.key()) ? fields.number(figure.key(), 0, Long.MAX_VALUE) : 0);
    }
}
