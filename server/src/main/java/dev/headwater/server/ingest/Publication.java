package dev.headwater.server.ingest;

import dev.headwater.server.catalog.CatalogEntry;
import java.util.List;
import java.util.stream.Stream;

/** The result of a publish, with the title that has the id afterwards. */
public record Publication(Outcome outcome, CatalogEntry title, List<String> warnings) {
    /** Only {@link #CREATED} changes the catalog. */
    public enum Outcome {
        CREATED,
        /** The same content was already published under the id. */
        UNCHANGED,
        /** The id is taken by different content. */
        CONFLICT,
        /** The same content is published under the id, but is public where private was asked for, or the reverse. */
        OTHER_ACCESS
    }

    public Publication withMore(List<String> moreWarnings) {
        return new Publication(
                outcome,
                title,
                Stream.concat(warnings.stream(), moreWarnings.stream()).toList());
    }
}
