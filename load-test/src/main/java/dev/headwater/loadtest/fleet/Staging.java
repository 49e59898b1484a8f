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
 * A scenario as a load test can stage it. The title and the origin are the real ones, so what the scenario says of
 * those is left out, with what no real player can do.
 *
 * @param notes what was left out, in words
 */
public record Staging(Draft draft, List<String> notes) {

    /** The simulator draws where a viewer quits in pieces, so the title that it draws for has this many. */
    static final int QUIT_STEPS = 1_000;

    private static final int ARRIVAL_SECONDS = 10;
    private static final Set<String> NOT_STAGED = Stream.of(
                    Key.SEEDERS,
                    Key.SEEDER_UPLOAD,
                    Key.TITLE_LENGTH,
                    Key.TITLE_BITRATE,
                    Key.TITLE_PIECE,
                    Key.EGRESS_LIMIT,
                    Key.QUERY_DELAY,
                    Key.RANDOM_PIECE)
            .map(Key::path)
            .collect(Collectors.toUnmodifiableSet());

    public static Staging of(Draft written) {
        List<String> notes = new ArrayList<>();
        List<String> left =
                written.values().keySet().stream().filter(key -> !isStaged(key)).toList();
        if (!left.isEmpty()) {
            notes.add("The title, the origin and the players are real, so these keys do not apply: "
                    + String.join(", ", left) + ".");
        }
        Draft draft = written.without(key -> !isStaged(key))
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

    /** All join within ten seconds and watch to the end, on links that suit the title. */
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
        keys.keySet().removeIf(key -> !isStaged(key));
        return keys;
    }

    private static boolean isStaged(String key) {
        return !NOT_STAGED.contains(key) && !key.startsWith(Draft.SETTINGS);
    }
}
