package dev.headwater.server.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import dev.headwater.server.catalog.CatalogEntry;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.tracker.SwarmSize;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A title as the API shows it.
 *
 * @param swarm absent if the tracker is in another process and does not answer
 * @param warnings present only in the response to a publishing request
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record TitleView(
        String id,
        String entry,
        String infoHash,
        long bytes,
        double durationSeconds,
        int files,
        int pieces,
        int pieceLength,
        String policy,
        Instant publishedAt,
        @Nullable Swarm swarm,
        @Nullable List<String> warnings,

        @JsonProperty("private") @JsonSetter(nulls = Nulls.AS_EMPTY)
        boolean isPrivate) {

    public TitleView(
            String id,
            String entry,
            String infoHash,
            long bytes,
            double durationSeconds,
            int files,
            int pieces,
            int pieceLength,
            String policy,
            Instant publishedAt,
            @Nullable Swarm swarm,
            @Nullable List<String> warnings) {
        this(
                id,
                entry,
                infoHash,
                bytes,
                durationSeconds,
                files,
                pieces,
                pieceLength,
                policy,
                publishedAt,
                swarm,
                warnings,
                false);
    }

    /** The peers that the tracker knows, and how many of them hold the whole title. */
    public record Swarm(int peers, int seeders) {}

    /** One page of the catalog. While {@code next} is present, passing it as {@code after} gives more. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    public record Page(List<TitleView> titles, @Nullable String next) {}

    static TitleView of(CatalogEntry title, Policy policy, @Nullable SwarmSize swarm, @Nullable List<String> warnings) {
        return new TitleView(
                title.listing().id().value(),
                title.entry(),
                title.listing().infoHash().toString(),
                title.bytes(),
                title.durationMillis() / 1000.0,
                title.files(),
                title.pieces(),
                title.pieceLength(),
                policy.label(),
                title.publishedAt(),
                swarm == null ? null : new Swarm(swarm.peers(), swarm.seeders()),
                warnings,
                title.listing().isPrivate());
    }
}
