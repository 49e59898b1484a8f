package dev.headwater.agent.session;

import dev.headwater.agent.origin.Chunk;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** The chunks that plain HTTP has brought before the briefing came. They become the first pieces to share. */
final class EarlyChunks {
    private static final long MAX_BYTES = 4 << 20;

    /** A shorter file may be an initialisation segment, with which a player has nothing to play yet. */
    private static final int MIN_SEGMENT_BYTES = 16 << 10;

    private static final Pattern LAST_NUMBER = Pattern.compile("\\d++(?=[^\\d/]*\\.[^./]+$)");

    private final List<Chunk> chunks = new ArrayList<>();

    void add(Chunk chunk) {
        if (chunks.stream().mapToLong(kept -> kept.content().length()).sum() < MAX_BYTES) {
            chunks.add(chunk);
        }
    }

    /** Whether the player already has an earlier segment of the same stream, going by the files' names. */
    boolean hasSegmentBefore(String path) {
        return chunks.stream()
                .filter(chunk -> chunk.file().contentType().startsWith("video/"))
                .filter(chunk -> chunk.file().length() >= MIN_SEGMENT_BYTES)
                .map(chunk -> chunk.address().path())
                .anyMatch(had -> !had.equals(path) && streamOf(had).equals(streamOf(path)));
    }

    void drainTo(Consumer<Chunk> session) {
        chunks.forEach(session);
        chunks.clear();
    }

    private static String streamOf(String path) {
        return LAST_NUMBER.matcher(path).replaceFirst("#");
    }
}
