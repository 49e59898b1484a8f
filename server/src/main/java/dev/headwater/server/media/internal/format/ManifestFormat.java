package dev.headwater.server.media.internal.format;

import dev.headwater.server.media.MediaFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.function.Consumer;

/** A streaming format whose entry is a text file that names the title's other files, such as HLS or DASH. */
public interface ManifestFormat {
    /** The extensions of this format's manifests, in lower case and without the dot. */
    Set<String> extensions();

    /** Returns whether a file is in this format, judging by its first bytes or by its name. */
    boolean recognises(String path, ByteBuffer start);

    /** Follows the entry to all of its files, and adds the tracks to {@code title}. */
    void inspect(String entry, InspectionBuilder title) throws IOException;

    /**
     * Reports the files that one manifest names, without checking or timing them. {@code onChild} gets those that may
     * be manifests themselves, and so cannot be a folder's entry. {@code onKey} gets decryption keys, which peers must
     * never share. A format that has neither need not override this.
     */
    default void scanLinks(
            MediaFiles files, String path, ParseBudget budget, Consumer<String> onChild, Consumer<String> onKey)
            throws IOException {}
}
