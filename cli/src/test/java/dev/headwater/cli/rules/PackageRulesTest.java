package dev.headwater.cli.rules;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.library.dependencies.SliceRule;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Rules between packages at every depth. Names here leave out the prefix {@code dev.headwater}. */
class PackageRulesTest {
    private static final String PREFIX = "dev.headwater.";

    /**
     * The only dependencies that may close a cycle. Released types cannot move, and some released packages hold both a
     * facade that wires its parts and the value types that those parts use.
     */
    private static final List<Use> FORCED_BY_THE_RELEASE = List.of(
            // The engine's parts use Command, EngineConfig and other released types that lie beside PeerEngine.
            new Use("swarm.engine.PeerEngine", "swarm.engine.internal"),
            new Use("swarm.engine.EngineParts", "swarm.engine.internal"),
            // The formats use Inspection, Limits and MediaFiles, which lie beside Inspector.
            new Use("server.media.Inspector", "server.media.internal"),
            // Most of the server uses ServerSettings, which holds an AdminToken and lies beside ServerConfiguration.
            new Use("server.ServerSettings", "server.api"),
            new Use("server.ServerProperties", "server.api"),
            new Use("server.ServerConfiguration", "server.ingest"));

    /** The internal packages that exist to be shared between our own modules, and the modules that may use each. */
    private static final List<Use> SHARED_INTERNALS = Stream.of(
                    usersOf("swarm.session.internal", "agent", "browser", "simulator"),
                    usersOf("swarm.link.internal", "agent", "browser", "simulator"),
                    usersOf("swarm.traversal.internal", "agent", "tracker"),
                    usersOf("netty.internal", "agent", "backplane", "server", "tracker", "cli"),
                    usersOf("backplane.replication.internal", "server", "tracker"),
                    usersOf("agent.cache.internal", "loadtest"))
            .flatMap(uses -> uses)
            .toList();

    /** A class or a package uses a package. Each name also covers what is nested in it. */
    private record Use(String user, String used) {
        boolean covers(Dependency dependency) {
            return isWithin(dependency.getOriginClass(), user) && isWithin(dependency.getTargetClass(), used);
        }
    }

    @Test
    void packagesFormNoCyclesButThoseThatReleasedTypesForce() {
        SliceRule rule = slices().matching(PREFIX + "(**)").should().beFreeOfCycles();
        for (Use use : FORCED_BY_THE_RELEASE) {
            rule = rule.ignoreDependency(
                    describe(use.user(), type -> isWithin(type, use.user())),
                    describe(use.used(), type -> isWithin(type, use.used())));
        }

        rule.check(Product.CLASSES);
    }

    @Test
    void noModuleUsesTheInternalsOfAnotherButThoseMadeToBeShared() {
        assertThat(dependencies()
                        .filter(use -> Product.isInternal(targetOf(use).getPackageName()))
                        .filter(use -> !moduleOf(use.getOriginClass()).equals(moduleOf(targetOf(use))))
                        .filter(use -> SHARED_INTERNALS.stream().noneMatch(allowed -> allowed.covers(use)))
                        .map(Dependency::getDescription))
                .isEmpty();
    }

    @Test
    void everyExceptionIsStillInUse() {
        List<Dependency> all = dependencies().toList();

        assertThat(Stream.concat(FORCED_BY_THE_RELEASE.stream(), SHARED_INTERNALS.stream()))
                .filteredOn(exception -> all.stream().noneMatch(exception::covers))
                .isEmpty();
    }

    private static Stream<Use> usersOf(String internalPackage, String... modules) {
        return Stream.of(modules).map(module -> new Use(module, internalPackage));
    }

    private static Stream<Dependency> dependencies() {
        return Product.CLASSES.stream()
                .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                .filter(dependency -> targetOf(dependency).getName().startsWith(PREFIX));
    }

    private static JavaClass targetOf(Dependency dependency) {
        return dependency.getTargetClass().getBaseComponentType();
    }

    /** Each module has one package directly under the prefix. */
    private static String moduleOf(JavaClass type) {
        return type.getPackageName().substring(PREFIX.length()).split("\\.")[0];
    }

    private static boolean isWithin(JavaClass type, String name) {
        return (type.getBaseComponentType().getName().replace('$', '.') + ".").startsWith(PREFIX + name + ".");
    }
}
