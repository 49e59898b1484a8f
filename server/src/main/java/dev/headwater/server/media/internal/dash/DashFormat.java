package dev.headwater.server.media.internal.dash;

import dev.headwater.server.media.internal.format.FileNames;
import dev.headwater.server.media.internal.format.InspectionBuilder;
import dev.headwater.server.media.internal.format.ManifestFormat;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Set;

/** MPEG-DASH, whose manifest is an XML file called an MPD. */
public final class DashFormat implements ManifestFormat {
    private static final Set<String> EXTENSIONS = Set.of("mpd");

    @Override
    public Set<String> extensions() {
        return EXTENSIONS;
    }

    @Override
    public boolean recognises(String path, ByteBuffer start) {
        String extension = FileNames.extension(path);
        // A camcorder's M2TS file begins with a timestamp whose first byte may be '<', so a media file is never XML.
        return EXTENSIONS.contains(extension)
                || (MpdParser.recognises(start) && !FileNames.MEDIA_EXTENSIONS.contains(extension));
    }

    @Override
    public void inspect(String entry, InspectionBuilder title) throws IOException {
        new DashInspector(entry, title).inspect();
    }
}
