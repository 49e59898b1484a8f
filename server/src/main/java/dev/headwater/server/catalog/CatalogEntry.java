package dev.headwater.server.catalog;

import dev.headwater.backplane.titles.Listing;
import java.time.Instant;

/** A published title's row in the database. */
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
