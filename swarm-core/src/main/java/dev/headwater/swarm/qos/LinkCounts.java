package dev.headwater.swarm.qos;

import dev.headwater.swarm.format.internal.Labels;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.tracker.Nat;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An immutable count of the links that viewers have tried and made, by their own kind of NAT and by transport. */
public final class LinkCounts {
    public static final LinkCounts NONE = new LinkCounts(Map.of());

    /** Every combination, in a fixed order. */
    public static final List<Kind> KINDS = Stream.of(Nat.values())
            .flatMap(nat -> Stream.of(Transport.values()).map(transport -> new Kind(nat, transport)))
            .toList();

    /** A peer opens at most 200 links, so it has no cause to try more than a few hundred between two reports. */
    private static final long MAX_IN_ONE_REPORT = 500;

    private final Map<Kind, Count> counts;

    /** What carries a link. */
    public enum Transport {
        QUIC,
        /** TLS over TCP. */
        TLS,
        /** Plain TCP, to a stock client or an agent that cannot encrypt. */
        TCP,
        WEBRTC,
        /** WebRTC through a TURN relay. */
        TURN;

        public String label() {
            return Labels.of(this);
        }
    }

    /** The viewer's own NAT, and the transport. A link that fails counts under the transport that was tried first. */
    public record Kind(Nat nat, Transport transport) {
        private String key() {
            return nat.label() + "." + transport.label();
        }
    }

    /** The links that were tried, and those of them that opened. */
    public record Count(long tried, long made) {
        private Count plus(Count other) {
            return new Count(tried + other.tried, made + other.made);
        }
    }

    private LinkCounts(Map<Kind, Count> counts) {
        this.counts = counts;
    }

    public static LinkCounts ofOne(Kind kind, boolean isMade) {
        return new LinkCounts(Map.of(kind, new Count(1, isMade ? 1 : 0)));
    }

    /** Reads the form fields that {@link #toFields()} writes. */
    public static LinkCounts parse(RequestTarget form) {
        if (!form.query().contains("tried.")) {
            return NONE;
        }
        return of(kind -> {
            long tried = Math.max(0, form.number("tried." + kind.key()).orElse(0));
            return new Count(
                    tried,
                    Math.max(
                            0, Math.min(tried, form.number("made." + kind.key()).orElse(0))));
        });
    }

    public Count get(Kind kind) {
        return counts.getOrDefault(kind, new Count(0, 0));
    }

    public LinkCounts plus(LinkCounts other) {
        return other.counts.isEmpty() ? this : of(kind -> get(kind).plus(other.get(kind)));
    }

    /** These counts, each capped at what one viewer's report can plausibly hold. */
    public LinkCounts believable() {
        return counts.isEmpty()
                ? this
                : of(kind -> new Count(
                        Math.min(MAX_IN_ONE_REPORT, get(kind).tried()),
                        Math.min(MAX_IN_ONE_REPORT, get(kind).made())));
    }

    /** Form fields such as {@code &tried.cone.quic=3&made.cone.quic=2}. Kinds that were never tried are left out. */
    public String toFields() {
        return KINDS.stream()
                .filter(counts::containsKey)
                .map(kind -> "&tried." + kind.key() + "=" + get(kind).tried() + "&made." + kind.key() + "="
                        + get(kind).made())
                .collect(Collectors.joining());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof LinkCounts links && counts.equals(links.counts);
    }

    @Override
    public int hashCode() {
        return counts.hashCode();
    }

    @Override
    public String toString() {
        return toFields();
    }

    private static LinkCounts of(Function<Kind, Count> countOf) {
        Map<Kind, Count> counts = KINDS.stream().collect(Collectors.toMap(kind -> kind, countOf));
        counts.values().removeIf(count -> count.tried() == 0);
        return new LinkCounts(counts);
    }
}
