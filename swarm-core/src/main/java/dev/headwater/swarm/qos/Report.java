package dev.headwater.swarm.qos;

import dev.headwater.swarm.engine.EngineStatus;
import dev.headwater.swarm.engine.Mode;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.title.TitleId;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * A viewer's quality-of-service report, which covers the time since its last one. The counters are increments and not
 * running totals, so a server can add them up without remembering the viewing session.
 *
 * @param viewing the session's id, of 16 random bytes
 * @param sequence rises with each report of the session
 * @param startupMillis the start-up time, which only one report of the session carries
 * @param swarm null if the viewer is not in a swarm
 */
public record Report(
        Bytes viewing,
        TitleId title,
        ViewerKind kind,
        int sequence,
        boolean isLast,
        OptionalLong startupMillis,
        @Nullable Outlook swarm,
        Figures figures,
        LinkCounts links) {

    public static final String PATH = "/swarm/v1/reports";
    public static final int MAX_BYTES = 1024;
    public static final int ID_BYTES = 16;
    public static final long LONGEST_STARTUP_MILLIS = 600_000;
    /** The time between reports, until the server's answer gives another. */
    public static final long DEFAULT_INTERVAL_MILLIS = 10_000;

    public static final long LEAST_INTERVAL_MILLIS = 1_000;
    public static final long GREATEST_INTERVAL_MILLIS = 300_000;

    private static final int MAX_ESTIMATE = 10_000_000;

    /** A report with no links. */
    public Report(
            Bytes viewing,
            TitleId title,
            ViewerKind kind,
            int sequence,
            boolean isLast,
            OptionalLong startupMillis,
            @Nullable Outlook swarm,
            Figures figures) {
        this(viewing, title, kind, sequence, isLast, startupMillis, swarm, figures, LinkCounts.NONE);
    }

    /** A peer's view of its swarm: its SMPR mode, and its estimate of the number of peers. */
    public record Outlook(Mode mode, int estimatedPeers) {

        public static Outlook of(EngineStatus engine) {
            return new Outlook(engine.mode(), (int) Math.min(MAX_ESTIMATE, Math.round(engine.estimatedPeers())));
        }
    }

    /** Reads a form-encoded body. Fields that it does not know are ignored. */
    public static Report parse(String body) {
        RequestTarget form = new RequestTarget("", body);
        Bytes viewing = Bytes.fromHex(form.required("viewing").text());
        if (viewing.length() != ID_BYTES) {
            throw new FormatException("the parameter 'viewing' must have " + 2 * ID_BYTES + " hexadecimal digits");
        }
        return new Report(
                viewing,
                new TitleId(form.required("title").text()),
                isSecondOf(form, "kind", "agent", "tab") ? ViewerKind.TAB : ViewerKind.AGENT,
                (int) amount(form, "seq", Integer.MAX_VALUE),
                amount(form, "last", 1) == 1,
                form.value("startup").isPresent()
                        ? OptionalLong.of(amount(form, "startup", LONGEST_STARTUP_MILLIS))
                        : OptionalLong.empty(),
                form.value("mode").isPresent()
                        ? new Outlook(
                                isSecondOf(form, "mode", "small", "large") ? Mode.LARGE_NETWORK : Mode.SMALL_NETWORK,
                                (int) amount(form, "estimate", MAX_ESTIMATE))
                        : null,
                Figures.of(figure -> amount(form, figure.key(), figure.mostIn(2 * GREATEST_INTERVAL_MILLIS))),
                LinkCounts.parse(form));
    }

    public String encode() {
        StringBuilder form = new StringBuilder(
                "viewing=" + viewing.hex() + "&title=" + title + "&kind=" + kind.label() + "&seq=" + sequence);
        form.append(isLast ? "&last=1" : "");
        startupMillis.ifPresent(millis -> form.append("&startup=").append(millis));
        if (swarm != null) {
            form.append("&mode=" + swarm.mode().label() + "&estimate=" + swarm.estimatedPeers());
        }
        for (Figure figure : Figure.values()) {
            form.append(figures.get(figure) == 0 ? "" : "&" + figure.key() + "=" + figures.get(figure));
        }
        return form + links.toFields();
    }

    private static long amount(RequestTarget form, String name, long greatest) {
        long amount = form.number(name).orElse(0);
        if (amount < 0) {
            throw new FormatException("the parameter '" + name + "' cannot be negative");
        }
        return Math.min(amount, greatest);
    }

    private static boolean isSecondOf(RequestTarget form, String name, String first, String second) {
        String word = form.required(name).text();
        if (!word.equals(first) && !word.equals(second)) {
            throw new FormatException("the parameter '" + name + "' must be " + first + " or " + second);
        }
        return word.equals(second);
    }
}
