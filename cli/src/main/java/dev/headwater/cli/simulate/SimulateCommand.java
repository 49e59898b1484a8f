package dev.headwater.cli.simulate;

import dev.headwater.cli.common.Converters;
import dev.headwater.cli.common.Progress;
import dev.headwater.simulator.experiment.Experiment;
import dev.headwater.simulator.experiment.Results;
import dev.headwater.simulator.experiment.Sweep;
import dev.headwater.simulator.scenario.Draft;
import dev.headwater.simulator.scenario.Key;
import dev.headwater.simulator.scenario.Scenarios;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.policy.Policy;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Runs a scenario, or compares many runs of it. */
@Command(
        name = "simulate",
        description = "Simulate a scenario on a virtual network, using the real peer engine and origin scheduler.",
        footer = {
            "",
            "Examples:",
            "  headwater simulate premiere --peers 300 --set title.length=20m",
            "  headwater simulate premiere --policy bitos,mpr --sweep peers=50,100 --seeds 5 --report p.html",
            "",
            "'headwater scenarios' lists the built-in scenarios, and prints one as a start for your own."
        })
public final class SimulateCommand implements Callable<Integer> {
    @Spec
    private CommandSpec command;

    @Parameters(paramLabel = "SCENARIO", description = "A built-in scenario's name, or a YAML file")
    private String scenario;

    @Option(
            names = "--policy",
            paramLabel = "NAME",
            split = ",",
            completionCandidates = Converters.PolicyNames.class,
            description = "One or more of ${COMPLETION-CANDIDATES}. Default: adaptive")
    private List<Policy> policies = List.of(Policy.DEFAULT);

    @Option(names = "--peers", paramLabel = "N", description = "The number of viewers. Default: the scenario's")
    private @Nullable String peers;

    @Option(
            names = "--egress-limit",
            paramLabel = "RATE",
            description = "The origin's maximum send rate, or 'none'. Default: the scenario's")
    private @Nullable String egressLimit;

    @Option(
            names = "--set",
            paramLabel = "KEY=VALUE",
            split = ",",
            description = "Change a key of the scenario or a setting of the policy; may be repeated")
    private Map<String, String> changes = new LinkedHashMap<>();

    @Option(names = "--sweep", paramLabel = "KEY=VALUE,...", description = "Run once for each value of a key")
    private @Nullable String sweep;

    @Option(names = "--seed", paramLabel = "N", description = "The first random seed. Default: 1")
    private long seed = 1;

    @Option(
            names = "--seeds",
            paramLabel = "N",
            description = "The number of seeds to run; results are their median. Default: 1")
    private int seeds = 1;

    @Option(
            names = "--jobs",
            paramLabel = "N",
            description = "The number of simulations to run in parallel. Default: one for each core")
    private int jobs = Runtime.getRuntime().availableProcessors();

    @Mixin
    private ResultOptions output;

    @Override
    public Integer call() throws IOException, InterruptedException {
        Experiment experiment = experiment(Scenarios.find(scenario));
        output.check(Path.of(scenario));
        Results results;
        try (Progress progress = Progress.ofShare("Simulating")) {
            results = experiment.run(jobs, progress::reach);
        }
        output.write(results);
        return CommandLine.ExitCode.OK;
    }

    private Experiment experiment(Draft found) {
        try {
            if (jobs < 1 || seeds < 1) {
                throw new FormatException("--seeds and --jobs must be 1 or more");
            }
            Draft draft = found;
            for (Map.Entry<String, String> change : changes.entrySet()) {
                draft = draft.with(change.getKey(), change.getValue());
            }
            draft = peers == null ? draft : draft.with(Key.PEERS.path(), peers);
            draft = egressLimit == null ? draft : draft.with(Key.EGRESS_LIMIT.path(), egressLimit);
            return new Experiment(draft, policies, Optional.ofNullable(sweep).map(Sweep::parse), seed, seeds);
        } catch (FormatException e) {
            throw new ParameterException(command.commandLine(), e.getMessage(), e);
        }
    }
}
