package dev.headwater.server.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headwater.server.media.Limits;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.TitleFile;
import dev.headwater.swarm.title.TitleId;
import java.security.MessageDigest;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a publisher says of a title before it sends the bytes.
 *
 * @param files in the order in which their bytes will come
 */
public record Declaration(Hints hints, List<TitleFile> files) {
    /**
     * What the files cannot say of themselves.
     *
     * @param entry the path that a player opens, or null to have it found
     * @param durationMillis counts only for a container whose index is not read
     * @param isPrivate whether viewers need a token
     */
    public record Hints(TitleId id, @Nullable String entry, OptionalLong durationMillis, boolean isPrivate) {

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
        if (files.stream().allMatch(file -> file.length() == 0)) {
            throw new FormatException("a title needs at least one file that is not empty");
        }
    }

    public long bytes() {
        return files.stream().mapToLong(TitleFile::length).sum();
    }

    /** The same for two declarations exactly if each file's bytes lie at the same place in both. */
    String layoutDigest() {
        MessageDigest digest = Hashes.digest("SHA-256");
        files.forEach(file -> digest.update((file.path() + "\n" + file.length() + "\n").getBytes(UTF_8)));
        return Bytes.adopt(digest.digest()).slice(0, 16).hex();
    }
}
