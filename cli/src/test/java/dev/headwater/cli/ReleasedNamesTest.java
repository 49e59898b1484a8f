package dev.headwater.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.backplane.edge.Limit;
import dev.headwater.cli.rules.ReleaseFile;
import dev.headwater.simulator.result.Metric;
import dev.headwater.simulator.scenario.Key;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.PeerState;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.origin.Reason;
import dev.headwater.swarm.origin.Standing;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Setting;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.PeerId;
import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/**
 * Holds the names that users type and that peers send to those of the last release. Several enums derive such names
 * from their constants, so renaming a constant would break scripts and old peers without any compiler error.
 */
class ReleasedNamesTest {
    @Test
    void everyReleasedFlagKeyAndLabelIsStillThere() throws IOException {
        List<String> current = Stream.of(
                        namesOf(Policy.values(), Policy::label),
                        namesOf(Setting.values(), Setting::key),
                        namesOf(Limit.values(), Limit::key),
                        namesOf(Reason.values(), Reason::label),
                        namesOf(Standing.values(), ReleasedNamesTest::inARequest),
                        namesOf(Key.values(), Key::path),
                        namesOf(Metric.values(), Metric::field),
                        Headwater.commandLine(Map.of()).getSubcommands().values().stream()
                                .flatMap(ReleasedNamesTest::flagsOf))
                .flatMap(Function.identity())
                .sorted()
                .toList();

        List<String> released = new ReleaseFile("released-names.txt").read(current);

        assertThat(released).isNotEmpty();
        assertThat(released)
                .as("released names that are gone")
                .filteredOn(name -> !current.contains(name))
                .isEmpty();
    }

    private static <E extends Enum<E>> Stream<String> namesOf(E[] constants, Function<E, String> outsideName) {
        return Stream.of(constants)
                .map(constant -> constant.getDeclaringClass().getSimpleName() + "." + constant.name() + " is "
                        + outsideName.apply(constant));
    }

    private static String inARequest(Standing standing) {
        Bytes id = Bytes.adopt(new byte[20]);
        PeerState peer = new PeerState(new PeerId(id), 1, true, standing, false, new BitSet());
        return new PieceRequest(new InfoHash(id), 0, Reason.MISSING, 0, peer)
                .target()
                .replaceAll(".*&standing=([^&]*).*", "$1");
    }

    private static Stream<String> flagsOf(CommandLine command) {
        return command.getCommandSpec().options().stream()
                .flatMap(option -> Stream.of(option.names())
                        .map(name -> "headwater " + command.getCommandName() + " " + name
                                + (option.typeInfo().isBoolean() ? "" : " VALUE")));
    }
}
