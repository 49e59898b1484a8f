package dev.headwater.swarm.engine;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.headwater.swarm.engine.internal.profile.ProfileTable;
import dev.headwater.swarm.policy.Policy;
import java.util.List;
import org.junit.jupiter.api.Test;

class EngineRulesTest {
    private static final String ENGINE = "dev.headwater.swarm.engine";
    private static final String PARTS = ENGINE + ".internal..";

    /** A package may use only those that come before it. */
    private static final List<String> ORDER = List.of(
            "outbox",
            "peers",
            "bandwidth",
            "playback",
            "availability",
            "discovery",
            "picker",
            "download",
            "upload",
            "origin",
            "profile");

    /** The engine's own classes, without the tests that share their packages. */
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .importUrl(PeerEngine.class.getProtectionDomain().getCodeSource().getLocation())
            .that(resideInAPackage(ENGINE + ".."));

    @Test
    void everyPartIsInAPackageThatHasAPlaceInTheOrder() {
        classes()
                .that()
                .resideInAPackage(PARTS)
                .should()
                .resideInAnyPackage(packages(ORDER))
                .check(CLASSES);
    }

    @Test
    void aPackageUsesOnlyThoseBeforeIt() {
        for (int place = 1; place < ORDER.size(); place++) {
            noClasses()
                    .that()
                    .resideInAnyPackage(packages(ORDER.subList(0, place)))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(packages(ORDER.subList(place, ORDER.size())))
                    .check(CLASSES);
        }
    }

    @Test
    void thePartsFormNoCycle() {
        slices().matching(ENGINE + ".internal.(**)").should().beFreeOfCycles().check(CLASSES);
    }

    /** The public value types share a package with {@link PeerEngine}, so this is the one cycle that is allowed. */
    @Test
    void aPartUsesOnlyTheValueTypesOfThePublicPackage() {
        noClasses()
                .that()
                .resideInAPackage(PARTS)
                .should()
                .dependOnClassesThat(resideInAPackage(ENGINE)
                        .and(not(belongToAnyOf(
                                Command.class,
                                EngineConfig.class,
                                EngineStatus.class,
                                Mode.class,
                                PlayerState.class,
                                Read.class))))
                .check(CLASSES);
    }

    @Test
    void onlyTheProfileTableLooksAtThePolicy() {
        noClasses()
                .that(not(belongToAnyOf(ProfileTable.class, EngineConfig.class)))
                .should()
                .dependOnClassesThat(belongToAnyOf(Policy.class))
                .check(CLASSES);
        noClasses()
                .that()
                .resideInAPackage(PARTS)
                .should()
                .callMethod(EngineConfig.class, "policy")
                .check(CLASSES);
    }

    @Test
    void noClassCanWriteTheFieldsOfAnother() {
        fields().that().areNotPrivate().should().beFinal().check(CLASSES);
    }

    /** A final field can still hold a mutable set or list, so a part shows no instance field at all. */
    @Test
    void aPartKeepsItsStatePrivate() {
        fields().that()
                .areDeclaredInClassesThat()
                .resideInAPackage(PARTS)
                .and()
                .areNotStatic()
                .and()
                .doNotHaveModifier(JavaModifier.SYNTHETIC)
                .should()
                .bePrivate()
                .check(CLASSES);
    }

    private static String[] packages(List<String> names) {
        return names.stream().map(name -> ENGINE + ".internal." + name).toArray(String[]::new);
    }
}
