package dev.headwater.bench.faults;

import dev.headwater.simulator.world.Ordeal;
import dev.headwater.swarm.policy.Policy;
import java.util.List;
import java.util.Locale;
import java.util.stream.LongStream;

/**
 * The program behind {@code bench/faults}. It runs a thousand seeds with no faults, with lying peers alone and with all
 * faults, and fails if any viewer never finishes.
 */
public final class FaultRuns {
    private static final int SEEDS = 1_000;

    private FaultRuns() {}

    public static void main(String[] arguments) {
        Policy policy = arguments.length == 0 ? Policy.DEFAULT : Policy.named(arguments[0]);
        boolean allFinished = true;
        System.out.println("| Faults | Runs | Viewers | Crashed | Never finished | Runs with a stall |"
                + " Of those, without seeks | Stalled in all |");
        System.out.println("|---".repeat(8) + "|");
        for (Ordeal.Faults faults : Ordeal.Faults.values()) {
            List<Ordeal.Result> results = LongStream.rangeClosed(1, SEEDS)
                    .parallel()
                    .mapToObj(seed -> run(seed, policy, faults))
                    .toList();
            int unfinished =
                    results.stream().mapToInt(Ordeal.Result::unfinished).sum();
            allFinished &= unfinished == 0;
            System.out.printf(
                    Locale.ROOT,
                    "| %s | %,d | %,d | %,d | %d | %d | %d | %,.0f s |%n",
                    faults.name().toLowerCase(Locale.ROOT),
                    SEEDS,
                    results.stream().mapToInt(Ordeal.Result::viewers).sum(),
                    results.stream().mapToInt(Ordeal.Result::crashed).sum(),
                    unfinished,
                    results.stream().filter(result -> result.stallSeconds() > 0).count(),
                    results.stream()
                            .filter(result -> result.stallSeconds() > 0 && !result.withSeeks())
                            .count(),
                    results.stream().mapToDouble(Ordeal.Result::stallSeconds).sum());
        }
        System.exit(allFinished ? 0 : 1);
    }

    private static Ordeal.Result run(long seed, Policy policy, Ordeal.Faults faults) {
        Ordeal.Result result = Ordeal.run(seed, policy, faults);
        if (result.unfinished() > 0) {
            System.err.println("Seed " + seed + " with " + faults + ": " + result);
        }
        return result;
    }
}
