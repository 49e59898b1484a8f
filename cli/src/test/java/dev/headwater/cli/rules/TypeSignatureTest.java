package dev.headwater.cli.rules;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Compiles two versions of a public type {@code A}, and checks what the API check makes of the change. */
class TypeSignatureTest {
    @TempDir
    private Path folder;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            class A { public void f() {} }         | class A {}                               | lost: method void f()
            class A { protected int f; }           | class A { int f; }                       | lost: field protected
            class A { public int f; }              | class A { public final int f = 1; }      | lost: field int f
            class A { public void f() {} }         | class A { protected void f() {} }        | lost: method void f()
            class A { public void f() {} }         | class A { public final void f() {} }     | lost: method void f()
            class A { public static void f() {} }  | class A { public void f() {} }           | lost: method static
            class A { public A(int... n) {} }      | class A { public A(int[] n) {} }         | varargs
            record A(int n) {}                     | record A(int n, int m) {}                | lost: constructor (int)
            interface A { List<Long> f(); }        | interface A { List<Byte> f(); }          | List<Long> f()
            interface A { void f(); }              | interface A { void f() throws Exception; } | lost: method void f()
            class A implements Cloneable {}        | class A {}                               | lost: extends Cloneable
            class A {}                             | final class A {}                         | lost: can be extended
            class A {}                             | abstract class A {}                      | lost: is class
            enum A { X, Y }                        | enum A { X, Z }                          | A Y
            interface A {}                         | interface A { void f(); }                | must implement f()
            interface A {}                         | interface A extends Runnable {}          | must implement run()
            interface A { default void f() {} }    | interface A { void f(); }                | must implement f()
            abstract class A {}                    | abstract class A { abstract void f(); }  | must implement f()
            """)
    void aChangeThatBreaksOutsideCodeIsReported(String before, String after, String report) throws IOException {
        assertThat(breaksBetween(before, after)).anyMatch(line -> line.contains(report));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            class A { void f() {} }             | class A implements Cloneable { public void g() {} }
            class A { public void f() {} }      | class A extends B {} class B { public void f() {} }
            enum A { X }                        | enum A { X, Y }
            interface A { void f(); }           | interface A { default void f() {} default void g() {} }
            abstract class A { A() {} }         | abstract class A { A() {} public abstract void f(); }
            sealed interface A { enum B implements A {} } | sealed interface A { String name(); enum B implements A {} }
            """)
    void aCompatibleChangeIsAllowed(String before, String after) throws IOException {
        assertThat(breaksBetween(before, after)).isEmpty();
    }

    private List<String> breaksBetween(String before, String after) throws IOException {
        return compile("before", before).breaksIn(compile("after", after));
    }

    private TypeSignature compile(String version, String declaration) throws IOException {
        Path classes = Files.createDirectory(folder.resolve(version));
        Path source = Files.writeString(
                classes.resolve("A.java"), "package dev.headwater; import java.util.List; public " + declaration);
        String[] arguments = Stream.of("-proc:none", "-cp", classes, "-d", classes, source)
                .map(Object::toString)
                .toArray(String[]::new);
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments))
                .isZero();
        Thread thread = Thread.currentThread();
        ClassLoader own = thread.getContextClassLoader();
        // ArchUnit loads a class through the thread's class loader when it is asked to reflect on it.
        try (URLClassLoader loader =
                new URLClassLoader(new URL[] {classes.toUri().toURL()})) {
            thread.setContextClassLoader(loader);
            return TypeSignature.of(new ClassFileImporter().importPath(classes).get("dev.headwater.A"));
        } finally {
            thread.setContextClassLoader(own);
        }
    }
}
