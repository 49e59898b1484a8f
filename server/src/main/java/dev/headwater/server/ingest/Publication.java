package dev.headwater.server.ingest;

import dev.headwater.server.catalog.CatalogEntry;
import java.util.List;
import java.util.stream.Stream;

/** How a publish ended, and the title that now has the id. */
public record Publication(Outcome outcome, CatalogEntry title, List<String> warnings) {
    /** Only the first changes anything. */
    public enum Outcome {
        CREATED,
        /** The same content was already published under the id. */
        UNCHANGED,
        /** Other content has the id. */
        CONFLICT,
        /** The same content has the id, and is public where it was to be private, or the other way round. */
        OTHER_ACCESS
    }

    public Publication withMore(List<String> moreWarnings) {
        return new Publication(
                outcome,
                title,
                Stream.concat(warnings.stream(), moreWarnings.stream()).toList());
    }
}
