package dev.headwater.loadtest.fleet;

import dev.headwater.simulator.scenario.Draft;
import dev.headwater.simulator.scenario.Key;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A simulator scenario, adapted for a load test. The title and the origin are real, so the keys that describe them are
 * left out, as are those that no real player can follow.
 *
 * @param notes sentences that tell the user what was left out or changed
 */
public record Staging(Draft draft, List<String> notes) {

    /**
     * A scenario draws the point at which a viewer quits as a number of pieces. It is given a stand-in title of this
     * many pieces, and the result is scaled to the real title.
     */
    static final int QUIT_STEPS = 1_000;

    private static final int ARRIVAL_SECONDS = 10;
    private static final Set<String> IGNORED_KEYS = Stream.of(
                    Key.SEEDERS,
                    Key.SEEDER_UPLOAD,
                    Key.TITLE_LENGTH,
                    Key.TITLE_BITRATE,
                    Key.TITLE_PIECE,
                    Key.EGRESS_LIMIT,
                    Key.QUERY_DELAY,
                    Key.RANDOM_PIECE,
                    Key.MODEL,
                    Key.QUEUE,
                    Key.LOSS,
                    Key.ORIGIN_LATENCY,
                    Key.SEGMENT,
                    Key.REPORTS_BUFFER,
                    Key.CONE,
                    Key.SYMMETRIC,
                    Key.NO_UDP)
            .map(Key::path)
            .collect(Collectors.toUnmodifiableSet());

    public static Staging of(Draft written) {
        List<String> notes = new ArrayList<>();
        List<String> ignored =
                written.values().keySet().stream().filter(key -> !applies(key)).toList();
        if (!ignored.isEmpty()) {
            notes.add("The title, the origin and the players are real, so these keys do not apply: "
                    + String.join(", ", ignored) + ".");
        }
        Draft draft = written.without(key -> !applies(key))
                .with(Key.TITLE_LENGTH.path(), QUIT_STEPS + "s")
                .with(Key.TITLE_BITRATE.path(), "8kbit")
                .with(Key.TITLE_PIECE.path(), "1kB");
        if (draft.build().playback().bufferMillis() == 0) {
            draft = draft.with(Key.BUFFER.path(), Key.BUFFER.fallback());
            notes.add("A real player cannot tell its agent where it is, so player.buffer is " + Key.BUFFER.fallback()
                    + " and not 0.");
        }
        return new Staging(draft, List.copyOf(notes));
    }

    /**
     * The default scenario: all viewers join within ten seconds and watch to the end, on links that are fast enough for
     * the title.
     */
    public static Draft byDefault(int viewers, long titleBytesPerSecond) {
        long kilobits = titleBytesPerSecond * Byte.SIZE / 1000;
        return Draft.blank("default", "All join within " + ARRIVAL_SECONDS + " s and watch to the end")
                .with(Key.PEERS.path(), Integer.toString(viewers))
                .with(Key.ARRIVAL_PATTERN.path(), "even")
                .with(Key.ARRIVAL_RATE.path(), viewers * (60L / ARRIVAL_SECONDS) + "/min")
                .with(Key.UPLOAD.path(), 2 * kilobits > 4_000 ? 2 * kilobits + "kbit" : Key.UPLOAD.fallback())
                .with(Key.DOWNLOAD.path(), 5 * kilobits > 20_000 ? 5 * kilobits + "kbit" : Key.DOWNLOAD.fallback());
    }

    /** Every key that applies, with its value. */
    public Map<String, String> keys() {
        Map<String, String> keys = new LinkedHashMap<>(draft.withDefaults());
        keys.keySet().removeIf(key -> !applies(key));
        return keys;
    }

    private static boolean applies(String key) {
        return !IGNORED_KEYS.contains(key) && !key.startsWith(Draft.SETTINGS);
    }
}
