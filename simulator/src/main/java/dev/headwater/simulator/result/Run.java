package dev.headwater.simulator.result;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Everything that was recorded in one run. */
public record Run(long seed, long titleBytes, List<Outcome> outcomes, Traffic traffic, List<Sample> samples) {
    /**
     * What was sent, for all viewers whether measured or not.
     *
     * @param originBytes the bytes that the origin sent, by the reason of the request
     * @param missingHits the missing-piece requests whose piece no peer held
     */
    public record Traffic(
            Map<String, Long> originBytes, long peerBytes, long queries, long missingRequests, long missingHits) {
        public long allOriginBytes() {
            return originBytes.values().stream().mapToLong(Long::longValue).sum();
        }
    }

    /** The audience's size at one moment, and the bytes that the origin had sent by then. */
    public record Sample(double seconds, int viewers, long originBytes) {}

    public List<Outcome> measured() {
        return outcomes.stream().filter(Outcome::measured).toList();
    }

    /** The sorted names of the groups that have a measured viewer. */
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

    /** The origin's highest rate in any interval between two samples, in bytes a second. */
    public double peakOriginRate() {
        return IntStream.range(0, samples.size())
                .mapToDouble(this::originRateAt)
                .max()
                .orElse(0);
    }

    /** The origin's rate in the interval that ends with a sample, in bytes a second. */
    public double originRateAt(int sample) {
        Sample before = sample == 0 ? new Sample(0, 0, 0) : samples.get(sample - 1);
        return (double) (samples.get(sample).originBytes() - before.originBytes())
                / (samples.get(sample).seconds() - before.seconds());
    }
}
