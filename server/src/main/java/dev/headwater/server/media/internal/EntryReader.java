package dev.headwater.server.media.internal;

import dev.headwater.server.media.Inspection;
import dev.headwater.server.media.MediaFiles;
import dev.headwater.server.media.internal.format.ConstantRateTimeline;
import dev.headwater.server.media.internal.format.InspectionBuilder;
import dev.headwater.server.media.internal.format.ManifestFormat;
import dev.headwater.server.media.internal.format.ParseBudget;
import dev.headwater.server.media.internal.format.ParseLimits;
import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** Reads a title from its entry, the file that a player opens, with whichever of the {@link Formats} recognises it. */
public final class EntryReader {
    private EntryReader() {}

    /** Tells how long a file plays when no format can. It returns empty if it does not know either. */
    @FunctionalInterface
    public interface FallbackDuration {
        OptionalLong millisOf(String path) throws IOException;
    }

    public static Inspection read(MediaFiles files, String entry, FallbackDuration fallback) throws IOException {
        return read(files, entry, fallback, new ParseBudget());
    }

    /** Reads an entry that has to give its own times, and counts the work against a budget that may be shared. */
    static Inspection readTimed(MediaFiles files, String entry, ParseBudget budget) throws IOException {
        return read(files, entry, path -> OptionalLong.empty(), budget);
    }

    private static Inspection read(MediaFiles files, String entry, FallbackDuration fallback, ParseBudget budget)
            throws IOException {
        long length = files.lengthOf(entry)
                .orElseThrow(() -> new FormatException("the entry " + entry + " is not among the files"));
        if (length == 0) {
            throw new FormatException(entry + " is empty");
        }
        Optional<Inspection> singleFile = Formats.CONTAINERS.inspect(files, entry);
        if (singleFile.isPresent()) {
            return singleFile.get();
        }
        ByteBuffer start = files.start(entry);
        for (ManifestFormat format : Formats.MANIFESTS) {
            if (format.recognises(entry, start)) {
                InspectionBuilder title = new InspectionBuilder(files, entry, Formats.CONTAINERS, budget);
                format.inspect(entry, title);
                return title.build();
            }
        }
        return atConstantRate(entry, length, fallback);
    }

    private static Inspection atConstantRate(String entry, long length, FallbackDuration fallback) throws IOException {
        long given = fallback.millisOf(entry)
                .orElseThrow(() -> new FormatException(entry + " is neither an MP4 file nor an HLS playlist nor a DASH"
                        + " manifest; if it is another container, give its length with --duration"));
        if (given <= 0) {
            throw new FormatException(entry + ": a duration must be more than 0");
        }
        int millis = ParseLimits.checkedMillis((double) given / 1000, entry);
        return InspectionBuilder.ofOneFile(
                entry,
                millis,
                ConstantRateTimeline.spans(entry, length, 0, millis),
                List.of(ConstantRateTimeline.warning(entry, "is not MP4, HLS or DASH", millis)));
    }
}
