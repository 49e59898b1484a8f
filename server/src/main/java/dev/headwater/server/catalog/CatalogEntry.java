package dev.headwater.server.catalog;

import dev.headwater.backplane.titles.Listing;
import java.time.Instant;

/** A title's row. */
public record CatalogEntry(
        Listing listing,
        String revision,
        String entry,
        long bytes,
        int files,
        int pieces,
        int pieceLength,
        int durationMillis,
        Instant publishedAt) {}
