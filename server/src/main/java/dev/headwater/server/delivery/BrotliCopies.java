package dev.headwater.server.delivery;

import dev.headwater.server.internal.web.BrotliAssets;
import java.io.IOException;
import java.nio.file.Path;

/** The build step that precompresses the largest scripts with Brotli, for the server's jar. */
public final class BrotliCopies {
    private BrotliCopies() {}

    /** The one argument is the folder of the compiled classes. */
    public static void main(String[] arguments) throws IOException {
        BrotliAssets.writeCopies(Path.of(arguments[0]));
    }
}
