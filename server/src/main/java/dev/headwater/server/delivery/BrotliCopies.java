package dev.headwater.server.delivery;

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
 * Brotli is a fifth smaller than gzip, but takes seconds to make. So the build makes it, by this class's {@link #main},
 * and puts it in the jar. A copy is named by its content's hash, and so is never a stale one.
 */
public final class BrotliCopies {
    private static final String FOLDER = "dev/headwater/server/brotli/";

    private BrotliCopies() {}

    /**
     * Takes the folder of the compiled classes. On a platform for which the library has no native code, gzip must do.
     */
    public static void main(String[] arguments) throws IOException {
        if (!Brotli4jLoader.isAvailable()) {
            return;
        }
        Path folder = Files.createDirectories(Path.of(arguments[0], FOLDER));
        Set<Path> current = new HashSet<>();
        for (Resource script : Assets.largest()) {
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

    static byte @Nullable [] of(byte[] content) throws IOException {
        Resource copy = new ClassPathResource(FOLDER + nameOf(content));
        return copy.exists() ? copy.getContentAsByteArray() : null;
    }

    private static String nameOf(byte[] content) {
        return Bytes.adopt(Hashes.digest("SHA-1").digest(content)).hex() + ".br";
    }
}
