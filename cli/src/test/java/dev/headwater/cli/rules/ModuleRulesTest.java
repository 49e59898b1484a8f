package dev.headwater.cli.rules;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;

import com.tngtech.archunit.core.domain.JavaClasses;
import java.io.File;
import java.security.SecureRandom;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Which modules and libraries each module may use. {@link PackageRulesTest} has the rules between packages. */
class ModuleRulesTest {
    private static final JavaClasses PRODUCT = Product.CLASSES;

    @Test
    void aModuleImportsOnlyThoseBelowIt() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .ensureAllClassesAreContainedInArchitecture()
                .layer("core")
                .definedBy("dev.headwater.swarm..")
                .layer("netty")
                .definedBy("dev.headwater.netty..")
                .layer("backplane")
                .definedBy("dev.headwater.backplane..")
                .layer("server")
                .definedBy("dev.headwater.server..")
                .layer("tracker")
                .definedBy("dev.headwater.tracker..")
                .layer("agent")
                .definedBy("dev.headwater.agent..")
                .layer("browser")
                .definedBy("dev.headwater.browser..")
                .layer("simulator")
                .definedBy("dev.headwater.simulator..")
                .layer("loadtest")
                .definedBy("dev.headwater.loadtest..")
                .optionalLayer("bench")
                .definedBy("dev.headwater.bench..")
                .layer("cli")
                .definedBy("dev.headwater.cli..")
                .whereLayer("core")
                .mayNotAccessAnyLayer()
                .whereLayer("netty")
                .mayNotAccessAnyLayer()
                .whereLayer("backplane")
                .mayOnlyAccessLayers("core", "netty")
                .whereLayer("server")
                .mayOnlyAccessLayers("core", "netty", "backplane")
                .whereLayer("tracker")
                .mayOnlyAccessLayers("core", "netty", "backplane")
                .whereLayer("browser")
                .mayOnlyAccessLayers("core")
                .whereLayer("simulator")
                .mayOnlyAccessLayers("core")
                .whereLayer("bench")
                .mayOnlyAccessLayers("core", "simulator")
                .whereLayer("loadtest")
                .mayOnlyAccessLayers("core", "agent", "simulator")
                .whereLayer("agent")
                .mayOnlyAccessLayers("core", "netty")
                .check(PRODUCT);
    }

    @Test
    void theCoreNeedsTheJdkAlone() {
        classes()
                .that()
                .resideInAPackage("dev.headwater.swarm..")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage("dev.headwater.swarm..", "java..", "org.jspecify..")
                .check(PRODUCT);
    }

    @Test
    void theCoreUsesNoIoNoClockNoThreadAndNoUnseededRandomness() {
        noClasses()
                .that()
                .resideInAPackage("dev.headwater.swarm..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "java.net..", "java.nio.file..", "java.nio.channels..", "java.time..", "java.util.concurrent..")
                .orShould()
                .dependOnClassesThat(
                        belongToAnyOf(System.class, Thread.class, Random.class, SecureRandom.class, File.class))
                .orShould()
                .callMethod(Math.class, "random")
                .check(PRODUCT);
    }

    @Test
    void theLoadTestUsesNoSimulatedNetworkOrPeers() {
        noClasses()
                .that()
                .resideInAPackage("dev.headwater.loadtest..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("dev.headwater.simulator.world..", "dev.headwater.simulator.network..")
                .check(PRODUCT);
    }

    @Test
    void theAgentHasNoSpring() {
        noClasses()
                .that()
                .resideInAnyPackage("dev.headwater.agent..", "dev.headwater.netty..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.springframework..", "reactor..")
                .check(PRODUCT);
    }

    @Test
    void deliveryReportsAndTheTrackerNeverAskTheDatabase() {
        noClasses()
                .that()
                .resideInAnyPackage(
                        "dev.headwater.server.delivery..",
                        "dev.headwater.server.internal..",
                        "dev.headwater.server.qos..",
                        "dev.headwater.tracker..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "java.sql..",
                        "org.springframework.jdbc..",
                        "dev.headwater.server.catalog..",
                        "dev.headwater.server.viewings..")
                .check(PRODUCT);
    }
}
