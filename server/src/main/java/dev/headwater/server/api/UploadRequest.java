package dev.headwater.server.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import dev.headwater.server.ingest.Declaration;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.TitleFile;
import dev.headwater.swarm.title.TitleId;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * The files of a title, as a client declares them before it sends their bytes. JSON may leave out any field.
 *
 * @param files in the order in which their bytes will come
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record UploadRequest(
        @Nullable String id,
        @Nullable String entry,
        @Nullable Double durationSeconds,
        @Nullable List<@Nullable File> files,
        @JsonProperty("private") @Nullable Boolean isPrivate) {

    public UploadRequest(
            @Nullable String id,
            @Nullable String entry,
            @Nullable Double durationSeconds,
            @Nullable List<@Nullable File> files) {
        this(id, entry, durationSeconds, files, null);
    }

    /** A path, with '/' between its names, and the file's length. */
    public record File(@Nullable String path, @Nullable Long bytes) {}

    /** The server's response: it already has the first {@code offset} bytes, and {@code crc32c} is their checksum. */
    public record Granted(
            String ticket,
            long offset,
            long crc32c,

            @JsonSetter(nulls = Nulls.AS_EMPTY) List<String> warnings) {
        public Granted(String ticket, long offset, long crc32c) {
            this(ticket, offset, crc32c, List.of());
        }
    }

    static Declaration.Hints hints(
            String id, @Nullable String entry, @Nullable Double durationSeconds, boolean isPrivate) {
        return new Declaration.Hints(
                new TitleId(id),
                entry,
                durationSeconds == null ? OptionalLong.empty() : OptionalLong.of(Math.round(durationSeconds * 1000)),
                isPrivate);
    }

    Declaration toDeclaration(List<String> warnings) {
        if (id == null || files == null) {
            throw new FormatException("an upload needs 'id' and 'files'");
        }
        return new Declaration(
                hints(id, entry, durationSeconds, Boolean.TRUE.equals(isPrivate))
                        .withWarnings(warnings),
                files.stream().map(UploadRequest::toTitleFile).toList());
    }

    private static TitleFile toTitleFile(@Nullable File file) {
        if (file == null || file.path() == null || file.bytes() == null) {
            throw new FormatException("each of an upload's files needs 'path' and 'bytes'");
        }
        return new TitleFile(file.path(), file.bytes());
    }
}
