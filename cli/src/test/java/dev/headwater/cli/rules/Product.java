package dev.headwater.cli.rules;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;

/** The compiled classes of every module, without the tests. Reading them takes seconds, so it is done once. */
final class Product {
    private static final String TEST_CLASSES =
            Product.class.getProtectionDomain().getCodeSource().getLocation().getPath();

    static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(location -> !location.contains(TEST_CLASSES))
            .importPackages("dev.headwater");

    private Product() {}

    /** Whether a package is named {@code internal}, or lies under one that is. */
    static boolean isInternal(String packageName) {
        return (packageName + ".").contains(".internal.");
    }
}
