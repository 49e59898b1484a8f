package dev.headwater.server.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headwater.server.media.Limits;
import dev.headwater.swarm.bencode.Bencode;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.TitleFile;
import dev.headwater.swarm.title.TitleId;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The description of a title that a publisher sends before the bytes of a resumable upload.
 *
 * @param files the files, in the order in which their bytes will be sent
 */
public record Declaration(Hints hints, List<TitleFile> files) {
    private static final int VERSION = 1;
    /**
     * The publishing options: everything about a title that cannot be read from its files.
     *
     * @param entry the path that a player opens, or null to have it found
     * @param durationMillis used only for a container format whose index is not read
     * @param isPrivate whether viewers need a token
     * @param warnings warnings about the request itself, which are listed before those about the files
     */
    public record Hints(
            TitleId id, @Nullable String entry, OptionalLong durationMillis, boolean isPrivate, List<String> warnings) {
        public Hints(TitleId id, @Nullable String entry, OptionalLong durationMillis, boolean isPrivate) {
            this(id, entry, durationMillis, isPrivate, List.of());
        }

        public Hints withWarnings(List<String> given) {
            return new Hints(id, entry, durationMillis, isPrivate, given);
        }

        public Hints(TitleId id, @Nullable String entry, OptionalLong durationMillis) {
            this(id, entry, durationMillis, false);
        }
    }

    public Declaration {
        files = files.stream()
                .map(file -> new TitleFile(TitlePath.normalize(file.path()), file.length()))
                .toList();
        Set<String> paths = new HashSet<>();
        for (TitleFile file : files) {
            if (!paths.add(file.path())) {
                throw new FormatException(file.path() + " is in the upload twice");
            }
        }
        Limits.checkSize(
                files.size(),
                files.stream()
                        .mapToLong(file -> Math.min(file.length(), Limits.MAX_BYTES + 1))
                        .sum());
        Limits.checkPaths(files.stream().mapToLong(file -> file.path().length()).sum());
        if (files.stream().allMatch(file -> file.length() == 0)) {
            throw new FormatException("a title needs at least one file that is not empty");
        }
    }

    public long bytes() {
        return files.stream().mapToLong(TitleFile::length).sum();
    }

    void requireRoomIn(Path folder) throws IOException {
        long usableBytes = Files.getFileStore(folder).getUsableSpace();
        if (usableBytes < bytes()) {
            throw new IOException("the title has " + bytes() + " bytes, and the disk has room for " + usableBytes);
        }
    }

    Bytes encode() {
        Dictionary.Builder fields = Dictionary.versioned(VERSION)
                .put("id", hints.id().value())
                .put("private", hints.isPrivate() ? 1 : 0)
                .put(
                        "files",
                        files.stream()
                                .map(file -> Dictionary.builder()
                                        .put("path", file.path())
                                        .put("length", file.length())
                                        .build())
                                .toList());
        Optional.ofNullable(hints.entry()).ifPresent(entry -> fields.put("entry", entry));
        hints.durationMillis().ifPresent(millis -> fields.put("duration", millis));
        if (!hints.warnings().isEmpty()) {
            fields.put("warnings", hints.warnings().stream().map(Bencode::text).toList());
        }
        return fields.build().encode();
    }

    static Declaration decode(Bytes encoded) {
        Dictionary fields = Dictionary.decode(encoded).requireVersion("upload", VERSION);
        return new Declaration(
                new Hints(
                        new TitleId(fields.text("id")),
                        fields.has("entry") ? fields.text("entry") : null,
                        fields.has("duration")
                                ? OptionalLong.of(fields.number("duration", Long.MIN_VALUE, Long.MAX_VALUE))
                                : OptionalLong.empty(),
                        fields.integer("private", 0, 1) == 1,
                        fields.has("warnings")
                                ? fields.list("warnings").stream()
                                        .map(warning -> warning.asBytes().text())
                                        .toList()
                                : List.of()),
                fields.list("files").stream()
                        .map(Bencode::asDictionary)
                        .map(file -> new TitleFile(file.text("path"), file.number("length", 0, Long.MAX_VALUE)))
                        .toList());
    }

    /** Returns a digest that two declarations share only if every file lies at the same offset in both. */
    String layoutDigest() {
        MessageDigest digest = Hashes.digest("SHA-256");
        files.forEach(file -> digest.update((file.path() + "\n" + file.length() + "\n").getBytes(UTF_8)));
        return Bytes.adopt(digest.digest()).slice(0, 16).hex();
    }
}
