package dev.headwater.swarm.scheduler;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.headwater.swarm.policy.Policy;
import org.junit.jupiter.api.Test;

class SchedulerRulesTest {
    private static final String SCHEDULER = "dev.headwater.swarm.scheduler";

    /** The scheduler's own classes, without the tests that share their packages. */
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .importUrl(
                    OriginScheduler.class.getProtectionDomain().getCodeSource().getLocation())
            .that(resideInAPackage(SCHEDULER + ".."));

    @Test
    void thePublicPackageAndThePartsFormNoCycle() {
        slices().matching("dev.headwater.swarm.(**)").should().beFreeOfCycles().check(CLASSES);
    }

    @Test
    void noPartKnowsThePolicy() {
        noClasses()
                .that(not(belongToAnyOf(SchedulerProfile.class, OriginScheduler.class)))
                .should()
                .dependOnClassesThat(belongToAnyOf(Policy.class))
                .check(CLASSES);
    }

    @Test
    void everyClassKeepsItsStatePrivate() {
        fields().that()
                .areNotStatic()
                .and()
                .doNotHaveModifier(JavaModifier.SYNTHETIC)
                .should()
                .bePrivate()
                .check(CLASSES);
    }
}
