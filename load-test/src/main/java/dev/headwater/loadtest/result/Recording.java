package dev.headwater.loadtest.result;

import com.fasterxml.jackson.annotation.JsonIgnore;
import dev.headwater.loadtest.fleet.Plan;
import dev.headwater.loadtest.fleet.Snapshot;
import dev.headwater.loadtest.fleet.Staging;
import dev.headwater.loadtest.fleet.Strain;
import dev.headwater.simulator.result.Run;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.title.Manifest;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/**
 * The raw measurements of one or more shards of a load test. A shard prints them with its results, so that
 * {@code headwater merge} can combine them. The component names are the JSON's field names.
 *
 * @param zeroMillis the time from which the samples count, in milliseconds since 1970
 * @param failures the number of failed requests for each cause
 * @param neverCame the number of viewers that had not arrived when the test was stopped
 */
public record Recording(
        int version,
        Subject subject,
        List<Integer> shards,
        long zeroMillis,
        double seconds,
        Run run,
        long wrongPieces,
        Map<String, Long> failures,
        int neverCame,
        Strain strain) {

    private static final int VERSION = 1;

    /** The configuration that was tested. All shards of one test have the same. */
    public record Subject(
            String title,
            String infoHash,
            String policy,
            boolean plain,
            long bytesPerViewer,
            String scenario,
            String description,
            Map<String, String> keys,
            List<String> notes,
            long seed,
            int shards) {}

    public Recording {
        if (version != VERSION) {
            throw new FormatException(
                    "the recording has version " + version + ", and this build reads version " + VERSION);
        }
    }

    public static Recording of(Plan plan, Snapshot last) {
        Manifest manifest = plan.programme().manifest();
        Staging staging = plan.staging();
        Subject subject = new Subject(
                manifest.id().value(),
                manifest.infoHash().toString(),
                (plan.plain() ? Policy.ORIGIN_ONLY : plan.policy()).label(),
                plan.plain(),
                plan.programme().bytes(),
                staging.draft().name(),
                staging.draft().description(),
                staging.keys(),
                staging.notes(),
                plan.seed(),
                plan.shard().count());
        return new Recording(
                VERSION,
                subject,
                List.of(plan.shard().index()),
                last.zero().toEpochMilli(),
                last.seconds(),
                last.run(),
                last.wrongPieces(),
                last.failures(),
                last.expected(),
                last.strain());
    }

    /**
     * Combines the shards of one test. It refuses shards of different tests, and a set in which a shard is missing or
     * repeated.
     */
    public static Recording merge(List<Recording> parts) {
        Recording first = parts.get(0);
        if (parts.stream().anyMatch(part -> !part.subject.equals(first.subject))) {
            throw new FormatException("these are shards of different tests: the title, the scenario,"
                    + " the viewers, the seed and --shards must be the same");
        }
        List<Integer> shards =
                parts.stream().flatMap(part -> part.shards.stream()).sorted().toList();
        for (int index = 0; index < first.subject.shards(); index++) {
            int times = Collections.frequency(shards, index);
            if (times != 1) {
                throw new FormatException("shard " + index + " of " + first.subject.shards()
                        + (times == 0 ? " is missing" : " is there twice"));
            }
        }
        long zeroMillis = parts.stream().mapToLong(Recording::zeroMillis).min().orElseThrow();
        double seconds = parts.stream()
                .mapToDouble(part -> part.offsetFrom(zeroMillis) + part.seconds)
                .max()
                .orElseThrow();
        Run run = new Run(
                first.run.seed(),
                first.run.titleBytes(),
                parts.stream().flatMap(part -> part.run.outcomes().stream()).toList(),
                new Run.Traffic(
                        sumByKey(parts, part -> part.run.traffic().originBytes()),
                        sum(parts, part -> part.run.traffic().peerBytes()),
                        sum(parts, part -> part.run.traffic().queries()),
                        0,
                        0),
                mergeSamples(parts, zeroMillis, seconds));
        return new Recording(
                VERSION,
                first.subject,
                shards,
                zeroMillis,
                seconds,
                run,
                sum(parts, Recording::wrongPieces),
                sumByKey(parts, Recording::failures),
                (int) sum(parts, Recording::neverCame),
                parts.stream().map(Recording::strain).reduce(Strain::worst).orElseThrow());
    }

    public long failedRequests() {
        return failures.values().stream().mapToLong(Long::longValue).sum();
    }

    /** Whether this covers every shard of the test. */
    @JsonIgnore
    public boolean isWhole() {
        return shards.size() == subject.shards();
    }

    /** Resamples the shards onto one clock, interpolating between each shard's samples, and adds them up. */
    private static List<Run.Sample> mergeSamples(List<Recording> parts, long zeroMillis, double endSeconds) {
        int steps =
                parts.stream().mapToInt(part -> part.run.samples().size()).max().orElseThrow();
        List<Run.Sample> merged = new ArrayList<>();
        for (int step = 1; step <= steps; step++) {
            double seconds = endSeconds * step / steps;
            List<Run.Sample> each = parts.stream()
                    .map(part -> part.sampleAt(seconds - part.offsetFrom(zeroMillis)))
                    .toList();
            merged.add(new Run.Sample(
                    seconds,
                    each.stream().mapToInt(Run.Sample::viewers).sum(),
                    each.stream().mapToLong(Run.Sample::originBytes).sum()));
        }
        return merged;
    }

    private Run.Sample sampleAt(double moment) {
        Run.Sample before = new Run.Sample(0, 0, 0);
        for (Run.Sample after : run.samples()) {
            if (after.seconds() >= moment) {
                double share = Math.max(0, (moment - before.seconds()) / (after.seconds() - before.seconds()));
                return new Run.Sample(
                        moment,
                        share < 0.5 ? before.viewers() : after.viewers(),
                        before.originBytes()
                                + Math.round(share * (double) (after.originBytes() - before.originBytes())));
            }
            before = after;
        }
        return new Run.Sample(moment, 0, run.traffic().allOriginBytes());
    }

    private double offsetFrom(long earlierMillis) {
        return (double) (zeroMillis - earlierMillis) / 1000;
    }

    private static long sum(List<Recording> parts, ToLongFunction<Recording> figure) {
        return parts.stream().mapToLong(figure).sum();
    }

    private static Map<String, Long> sumByKey(List<Recording> parts, Function<Recording, Map<String, Long>> figures) {
        Map<String, Long> sums = new TreeMap<>();
        parts.forEach(part -> figures.apply(part).forEach((key, amount) -> sums.merge(key, amount, Long::sum)));
        return sums;
    }
}
