package dev.headwater.server.media;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.headwater.server.MemoryFiles;
import java.io.IOException;

/** A target of bench/fuzz. In a playlist or a manifest, a zero byte begins a second file, which it may name. */
public final class MediaFuzzer {
    private static String entry;

    private MediaFuzzer() {}

    /** The argument is the entry's name: a.mp4, a.m3u8 or a.mpd. */
    public static void fuzzerInitialize(String[] arguments) {
        entry = arguments[0];
    }

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        MemoryFiles files = new MemoryFiles();
        if (entry.endsWith(".mp4")) {
            files.with(entry, input);
        } else {
            String[] texts = new String(input, ISO_8859_1).split("\0", 2);
            files.with(entry, texts[0].getBytes(ISO_8859_1))
                    .with("0.ts", 100)
                    .with("1.ts", 100)
                    .with("k.key", 16);
            if (texts.length > 1) {
                files.with(entry.endsWith(".mpd") ? "b.mp4" : "b.m3u8", texts[1].getBytes(ISO_8859_1));
            }
        }
        files.assertInspectedOrRefused();
    }
}
