package dev.headwater.system.rig;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Unpacks the release archives in a temporary folder, where they cannot depend on the checkout. */
public final class Archives {
    private Archives() {}

    /** Unpacks "headwater" or "headwater-agent" and returns its folder. The path has a space in it, to test quoting. */
    public static Path unpack(String name) throws IOException {
        Path folder = Files.createDirectory(TempFiles.folder().resolve("my programs"));
        try (DirectoryStream<Path> archives =
                Files.newDirectoryStream(Program.ROOT.resolve("cli/target"), name + "-[0-9]*.tar.gz")) {
            Program.start("tar", "-x", "-f", archives.iterator().next(), "-C", folder)
                    .finish()
                    .succeeded();
        }
        return folder.resolve(folder.toFile().list()[0]);
    }
}
