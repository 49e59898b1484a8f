package dev.headwater.cli.loadtest;

import dev.headwater.loadtest.result.Findings;
import dev.headwater.loadtest.result.Recording;
import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Merges the results of a load test's shards into one. */
@Command(
        name = "merge",
        description = "Merge the JSON of a load test's shards into one result.",
        footer = {"", "Example:", "  headwater merge shard-*.json --report premiere.html --require 'offload>=0.9'"})
public final class MergeCommand implements Callable<Integer> {

    @Parameters(paramLabel = "FILE", arity = "1..*", description = "What each shard printed with --json")
    private List<Path> files;

    @Mixin
    private LoadTestResultOptions results;

    @Override
    public Integer call() throws IOException {
        results.check(files);
        List<Recording> shards = new ArrayList<>();
        for (Path file : files) {
            if (Files.isDirectory(file)) {
                throw new IOException(file + " is a folder; name the shards' files in it");
            }
            try (InputStream content = Files.newInputStream(file)) {
                shards.add(Findings.recordingIn(content.readNBytes(Findings.MAX_FILE_BYTES + 1)));
            } catch (FormatException e) {
                throw new FormatException(file + ": " + e.getMessage(), e);
            }
        }
        return results.write(Recording.merge(shards));
    }
}
