package dev.headwater.simulator.result;

import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;

/** A figure that is computed from a run, with its names in each kind of report. */
public enum Metric {
    VIEWERS("viewers", "Viewers", "Viewers measured", "%,.0f"),
    ORIGIN_COPIES("originCopies", "Copies", "Copies sent by the origin", "%,.2f"),
    ORIGIN_BYTES("originBytes", "Origin GB", "Sent by the origin, GB", "%,.2f"),
    ORIGIN_PEAK("originPeakMbit", "Peak Mbit/s", "Origin's peak, Mbit/s", "%,.1f"),
    OFFLOAD("offload", "Offload", "Offload", "%.3f"),
    CONTINUITY("continuity", "Continuity", "Continuity", "%.4f"),
    PERFECT_SHARE("perfectShare", "Perfect", "Share with perfect continuity", "%.3f"),
    STARTUP_MEAN("startupMeanSeconds", "Start-up s", "Mean start-up, s", "%,.2f"),
    STARTUP_P95("startupP95Seconds", "p95 s", "95th percentile of start-up, s", "%,.2f"),
    STALL("stallSeconds", "Stalled s", "Stalled in all, s", "%,.1f"),
    SEEK_MEAN("seekMeanSeconds", "Seek s", "Mean wait after a seek, s", "%,.2f"),
    UNFINISHED("unfinished", "Unfinished", "Viewers who never finished", "%,.0f"),
    QUERIES("queries", "Queries", "CPA queries", "%,.0f"),
    HIT_RATE("mprHitRate", "Hit rate", "Hit rate of missing-piece requests", "%.3f");

    private final String field;
    private final String heading;
    private final String label;
    private final String pattern;

    Metric(String field, String heading, String label, String pattern) {
        this.heading = heading;
        this.field = field;
        this.label = label;
        this.pattern = pattern;
    }

    /** The name in JSON and CSV. */
    public String field() {
        return field;
    }

    /** The heading of a table's column. */
    public String heading() {
        return heading;
    }

    /** The title of a chart. */
    public String label() {
        return label;
    }

    /** Formats a value in the unit that the heading names. */
    public String format(double value) {
        return String.format(Locale.ROOT, pattern, this == ORIGIN_BYTES ? value / 1e9 : value)
                .replaceFirst("^-(?=[0.]+$)", "");
    }

    public boolean isACount() {
        return this == VIEWERS || this == ORIGIN_BYTES || this == UNFINISHED || this == QUERIES;
    }

    /** Whether the figure is computed from viewers' outcomes, and so has a value for each group of viewers. */
    public boolean isOfViewers() {
        return switch (this) {
            case VIEWERS, CONTINUITY, PERFECT_SHARE, STARTUP_MEAN, STARTUP_P95, STALL, SEEK_MEAN, UNFINISHED -> true;
            case ORIGIN_COPIES, ORIGIN_BYTES, ORIGIN_PEAK, OFFLOAD, QUERIES, HIT_RATE -> false;
        };
    }

    /** Computes the figure. A share or a mean over no items is 0. */
    public double of(Run run) {
        List<Outcome> measured = run.measured();
        Run.Traffic traffic = run.traffic();
        double originBytes = (double) traffic.allOriginBytes();
        double played = sum(run.outcomes(), outcome -> (double) outcome.bytesPlayed());
        return switch (this) {
            case VIEWERS -> measured.size();
            case ORIGIN_COPIES -> originBytes / (double) run.titleBytes();
            case ORIGIN_BYTES -> originBytes;
            case ORIGIN_PEAK -> run.peakOriginRate() * Byte.SIZE / 1e6;
            case OFFLOAD -> ratio(played - originBytes, played);
            case CONTINUITY -> ratio(sum(measured, Outcome::continuity), measured.size());
            case PERFECT_SHARE -> ratio(sum(measured, outcome -> outcome.continuity() == 1 ? 1 : 0), measured.size());
            case STARTUP_MEAN -> ratio(sum(measured, Outcome::startupSeconds), measured.size());
            case STARTUP_P95 ->
                measured.stream()
                        .mapToDouble(Outcome::startupSeconds)
                        .sorted()
                        .skip(Math.max(0, (95L * measured.size() + 99) / 100 - 1))
                        .findFirst()
                        .orElse(0);
            case STALL -> sum(measured, Outcome::stallSeconds);
            case SEEK_MEAN -> ratio(sum(measured, Outcome::seekSeconds), sum(measured, Outcome::seeks));
            case UNFINISHED -> sum(measured, outcome -> outcome.finished() ? 0 : 1);
            case QUERIES -> (double) traffic.queries();
            case HIT_RATE -> ratio((double) traffic.missingHits(), (double) traffic.missingRequests());
        };
    }

    private static double sum(List<Outcome> outcomes, ToDoubleFunction<Outcome> figure) {
        return outcomes.stream().mapToDouble(figure).sum();
    }

    private static double ratio(double part, double whole) {
        return whole == 0 ? 0 : part / whole;
    }
}
