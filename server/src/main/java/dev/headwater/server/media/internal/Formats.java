package dev.headwater.server.media.internal;

import dev.headwater.server.media.internal.dash.DashFormat;
import dev.headwater.server.media.internal.format.Containers;
import dev.headwater.server.media.internal.format.ManifestFormat;
import dev.headwater.server.media.internal.hls.HlsFormat;
import dev.headwater.server.media.internal.mp4.Mp4Format;
import dev.headwater.server.media.internal.webm.WebmFormat;
import java.util.List;

/**
 * The table of supported media formats. To add one, write a package that implements {@link ContainerFormat} or
 * {@link ManifestFormat}, and list it here.
 */
public final class Formats {
    public static final Containers CONTAINERS = new Containers(new Mp4Format(), new WebmFormat());

    /**
     * In order of preference. If a folder has HLS and DASH over the same segments, HLS is its entry, because more
     * players can open it.
     */
    static final List<ManifestFormat> MANIFESTS = List.of(new HlsFormat(), new DashFormat());

    private Formats() {}
}
