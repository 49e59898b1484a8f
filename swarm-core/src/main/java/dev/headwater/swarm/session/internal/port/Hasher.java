package dev.headwater.swarm.session.internal.port;

import dev.headwater.swarm.format.Bytes;
import java.util.function.Consumer;

/** Checks pieces against the title's hashes. A JVM answers before it returns, and a browser answers later. */
public interface Hasher {
    /** Tells {@code onResult} whether the content, which comes without its padding, is that of the piece. */
    void verify(int piece, Bytes content, Consumer<Boolean> onResult);
}
