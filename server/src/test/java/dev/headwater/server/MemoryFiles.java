package dev.headwater.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.server.media.Inspection;
import dev.headwater.server.media.Inspector;
import dev.headwater.server.media.MediaFiles;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.TitleFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.OptionalLong;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;

/** A title's files in memory. */
public final class MemoryFiles implements MediaFiles {
    private final SortedMap<String, byte[]> files = new TreeMap<>();

    public MemoryFiles with(String path, byte[] content) {
        files.put(path, content);
        return this;
    }

    public MemoryFiles with(String path, String text) {
        return with(path, text.getBytes(UTF_8));
    }

    public MemoryFiles with(String path, int length) {
        return with(path, new byte[length]);
    }

    public List<TitleFile> all() {
        return files.entrySet().stream()
                .map(file -> new TitleFile(file.getKey(), file.getValue().length))
                .toList();
    }

    public String findEntry() throws IOException {
        return Inspector.findEntry(this, files.keySet());
    }

    public Inspection inspect() throws IOException {
        return inspect(null);
    }

    public Inspection inspect(String entry) throws IOException {
        return Inspector.inspectAll(this, files.keySet(), entry, Inspector.Durations.UNKNOWN);
    }

    /** The bytes with a few of them changed. */
    public static byte[] damaged(byte[] whole, int within, long seed) {
        Random random = new Random(seed);
        byte[] bytes = whole.clone();
        for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
            bytes[random.nextInt(within)] = (byte)
                    (random.nextBoolean() ? random.nextInt(256) : "\0\1\u00ff9/.\n\",@".charAt(random.nextInt(10)));
        }
        return bytes;
    }

    /** Whatever the files hold, inspection either refuses them in words or stays within them. */
    public void assertInspectedOrRefused() throws IOException {
        try {
            Inspection inspection = inspect();
            inspection
                    .tracks()
                    .forEach(track -> assertThat(track.spans()).allSatisfy(span -> {
                        assertThat(span.offset() + span.length())
                                .isBetween(0L, lengthOf(span.path()).orElseThrow());
                        assertThat(span.startMillis()).isBetween(Inspection.Span.SETUP, inspection.durationMillis());
                    }));
        } catch (FormatException refusal) {
            assertThat(refusal.getMessage()).isNotBlank();
        }
    }

    @Override
    public OptionalLong lengthOf(String path) {
        return files.containsKey(path) ? OptionalLong.of(files.get(path).length) : OptionalLong.empty();
    }

    @Override
    public ByteBuffer read(String path, long offset, int length) {
        return ByteBuffer.wrap(files.get(path)).slice((int) offset, length);
    }
}
