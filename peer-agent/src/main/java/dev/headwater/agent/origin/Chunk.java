package dev.headwater.agent.origin;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.ServedFile;
import dev.headwater.swarm.http.TitlePath;

/** Some bytes of a file as plain HTTP brought them, and what the origin said of the whole file. */
public record Chunk(TitlePath address, ServedFile file, long offset, Bytes content) {
    public long end() {
        return offset + content.length();
    }
}
