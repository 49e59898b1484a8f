package dev.headwater.cli.rules;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * A file under {@code config/api} that records a part of the last release. It starts with comment lines. When a new
 * release is made, this command writes all of them again from the code:
 *
 * <pre>mvn test -pl cli -am -Dtest='Released*Test' -Dsurefire.failIfNoSpecifiedTests=false -Dnew-release</pre>
 */
public record ReleaseFile(String name) {
    /**
     * Returns the lines without the comments. Under {@code -Dnew-release} it first replaces them with the given ones.
     */
    public List<String> read(List<String> linesOfANewRelease) throws IOException {
        Path file = Path.of("..", "config", "api", name);
        if (Boolean.getBoolean("new-release")) {
            Stream<String> comments = Files.readAllLines(file).stream().takeWhile(line -> line.startsWith("#"));
            Files.write(
                    file, Stream.concat(comments, linesOfANewRelease.stream()).toList());
        }
        return Files.readAllLines(file).stream()
                .filter(line -> !line.isBlank() && !line.startsWith("#"))
                .toList();
    }
}
