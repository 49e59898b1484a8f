package dev.headwater.server.media.internal.hls;

import dev.headwater.server.media.MediaFiles;
import dev.headwater.server.media.internal.format.InspectionBuilder;
import dev.headwater.server.media.internal.format.ManifestFormat;
import dev.headwater.server.media.internal.format.ParseBudget;
import dev.headwater.server.media.internal.format.UriReference;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.function.Consumer;

/** HTTP Live Streaming, whose entry is a master playlist or a single media playlist. */
public final class HlsFormat implements ManifestFormat {
    @Override
    public Set<String> extensions() {
        return Playlist.EXTENSIONS;
    }

    @Override
    public boolean recognises(String path, ByteBuffer start) {
        return Playlist.recognises(path, start);
    }

    @Override
    public void inspect(String entry, InspectionBuilder title) throws IOException {
        new HlsInspector(entry, title).inspect();
    }

    @Override
    public void scanLinks(
            MediaFiles files, String path, ParseBudget budget, Consumer<String> onChild, Consumer<String> onKey)
            throws IOException {
        Playlist playlist = Playlist.read(files, path, budget);
        for (Playlist.Line line : playlist.lines()) {
            if (line.isKey()) {
                line.reference().flatMap(UriReference::pathIfValid).ifPresent(onKey);
            }
            // The URI lines of a media playlist are segments. There may be a million, and none is a playlist.
            if (playlist.isMaster() || !line.isUri()) {
                line.references().forEach(reference -> {
                    budget.countUrl(line.place(), reference.length());
                    reference.pathIfValid().ifPresent(onChild);
                });
            }
        }
    }
}
