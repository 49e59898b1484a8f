package dev.headwater.server.internal.web;

import com.aayushatharva.brotli4j.Brotli4jLoader;
import com.aayushatharva.brotli4j.encoder.Encoder;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.Hashes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.Resource;

/**
 * Brotli copies of the largest scripts. They are a fifth smaller than gzip's but take seconds to make, so the build
 * makes them and puts them in the jar. A copy is named by the hash of its source, so a stale one is never served.
 */
public final class BrotliAssets {
    private static final String FOLDER = "dev/headwater/server/brotli/";

    private BrotliAssets() {}

    /**
     * Brings the copies up to date. Where the Brotli library has no native code it does nothing, and gzip is served.
     */
    public static void writeCopies(Path classesFolder) throws IOException {
        if (!Brotli4jLoader.isAvailable()) {
            return;
        }
        Path folder = Files.createDirectories(classesFolder.resolve(FOLDER));
        Set<Path> current = new HashSet<>();
        for (Resource script : StaticAssets.largest()) {
            byte[] content = script.getContentAsByteArray();
            Path copy = folder.resolve(nameOf(content));
            current.add(copy);
            if (!Files.exists(copy)) {
                Files.move(Files.write(folder.resolve("unfinished"), Encoder.compress(content)), copy);
            }
        }
        try (Stream<Path> copies = Files.list(folder)) {
            for (Path old : copies.filter(copy -> !current.contains(copy)).toList()) {
                Files.delete(old);
            }
        }
    }

    /** Returns null if the build made no copy of that content. */
    static byte @Nullable [] copyOf(byte[] content) throws IOException {
        Resource copy = new ClassPathResource(FOLDER + nameOf(content));
        return copy.exists() ? copy.getContentAsByteArray() : null;
    }

    private static String nameOf(byte[] content) {
        return Bytes.adopt(Hashes.digest("SHA-1").digest(content)).hex() + ".br";
    }
}
