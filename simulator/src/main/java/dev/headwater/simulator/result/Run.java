package dev.headwater.simulator.result;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** All that was recorded of one run. */
public record Run(long seed, long titleBytes, List<Outcome> outcomes, Traffic traffic, List<Sample> samples) {
    /**
     * What was sent, for all viewers whether measured or not.
     *
     * @param originBytes by the reason that it was asked for
     * @param missingHits the missing-piece requests whose piece no peer held
     */
    public record Traffic(
            Map<String, Long> originBytes, long peerBytes, long queries, long missingRequests, long missingHits) {
        public long allOriginBytes() {
            return originBytes.values().stream().mapToLong(Long::longValue).sum();
        }
    }

    /** The state at one moment; the bytes count from the start. */
    public record Sample(double seconds, int viewers, long originBytes) {}

    public List<Outcome> measured() {
        return outcomes.stream().filter(Outcome::measured).toList();
    }

    /** The groups that have a measured viewer, by name. */
    public List<String> groups() {
        return measured().stream().map(Outcome::group).distinct().sorted().toList();
    }

    /** The same run with one group's viewers alone. Only the figures that are {@link Metric#isOfViewers()} change. */
    public Run of(String group) {
        return new Run(
                seed,
                titleBytes,
                outcomes.stream()
                        .filter(outcome -> outcome.group().equals(group))
                        .toList(),
                traffic,
                samples);
    }

    public double originCopies(String reason) {
        return (double) traffic.originBytes().getOrDefault(reason, 0L) / (double) titleBytes;
    }

    /** The busiest stretch between two samples, in bytes a second. */
    public double peakOriginRate() {
        return IntStream.range(0, samples.size())
                .mapToDouble(this::originRateAt)
                .max()
                .orElse(0);
    }

    /** Over the stretch that ends with the sample, in bytes a second. */
    public double originRateAt(int sample) {
        Sample before = sample == 0 ? new Sample(0, 0, 0) : samples.get(sample - 1);
        return (double) (samples.get(sample).originBytes() - before.originBytes())
                / (samples.get(sample).seconds() - before.seconds());
    }
}
