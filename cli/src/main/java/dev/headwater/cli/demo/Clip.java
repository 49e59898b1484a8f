package dev.headwater.cli.demo;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The clip that ships in the jar. {@code src/main/clip/make-clip} draws it. */
final class Clip {
    private static final String PLAYLIST = "index.m3u8";
    private static final Pattern MEDIA_FILE = Pattern.compile("\\w+\\.(mp4|m4s)");

    private Clip() {}

    static Path unpackInto(Path folder) throws IOException {
        Files.createDirectories(folder);
        Matcher named = MEDIA_FILE.matcher(Files.readString(unpack(PLAYLIST, folder)));
        while (named.find()) {
            unpack(named.group(), folder);
        }
        return folder;
    }

    private static Path unpack(String name, Path folder) throws IOException {
        try (InputStream content = requireNonNull(Clip.class.getResourceAsStream("clip/" + name), name)) {
            Files.copy(content, folder.resolve(name));
        }
        return folder.resolve(name);
    }
}
