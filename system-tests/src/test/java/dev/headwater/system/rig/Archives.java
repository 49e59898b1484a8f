package dev.headwater.system.rig;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** The release archives, unpacked far from the checkout. */
public final class Archives {
    private Archives() {}

    /** The folder of "headwater" or "headwater-agent". Its path has a space in it. */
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
