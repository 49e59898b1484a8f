package dev.headwater.swarm.bencode;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.PieceTimes;
import dev.headwater.swarm.tracker.AnnounceReply;
import dev.headwater.swarm.tracker.SwarmSize;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A target of bench/fuzz: bencode, and the documents that are made of it. */
public final class BencodeFuzzer {
    private BencodeFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        Bytes bytes = Bytes.adopt(input);
        Samples.assertReadsOrRefuses(() -> {
            Dictionary read = Dictionary.decode(bytes);
            assertThat(Dictionary.decode(read.encode()).encode()).isEqualTo(read.encode());
        });
        Samples.assertReadsOrRefuses(() -> AnnounceReply.decode(bytes));
        Samples.assertReadsOrRefuses(() -> SwarmSize.decodeScrape(bytes));
        Samples.assertReadsOrRefuses(() -> {
            Manifest manifest = Briefing.decode(bytes).manifest();
            assertThat(new PieceTimes(manifest.timeline(), manifest.layout().pieceCount()).pieceCount())
                    .isPositive();
        });
    }

    /** Writes a first input into a folder. */
    public static void main(String[] arguments) throws IOException {
        Files.write(
                Path.of(arguments[0], "briefing"),
                new Briefing(Samples.manifest(), "/announce", Policy.DEFAULT, Tuning.DEFAULTS, 1)
                        .encode()
                        .toArray());
    }
}
