package dev.headwater.server.media.internal.dash;

import dev.headwater.server.media.internal.format.UriReference;
import dev.headwater.swarm.title.Ladders;

/** One encoding of one kind of content in a period, with what it inherits from the elements above it. */
record Representation(MpdElement set, MpdElement element, UriReference base, SegmentAddressing addressing) {
    String id() {
        return element.attribute("id").orElse("");
    }

    long bandwidth() {
        return element.number("bandwidth", 0).orElse(0);
    }

    /**
     * Returns the language of audio or text. That of video is ignored, because packagers tag it in one period and not
     * in the next.
     */
    String language() {
        return kind().equals("video") ? "" : set.attribute("lang").orElse("");
    }

    /** Returns the content type, such as "video", "audio", "text" or "image". */
    String kind() {
        return set.attribute("contentType").orElseGet(() -> mimeType().split("/", 2)[0]);
    }

    String ladder() {
        return switch (kind()) {
            case "video" -> Ladders.MAIN;
            case "audio" -> Ladders.AUDIO;
            default -> Ladders.SUBTITLES;
        };
    }

    private String mimeType() {
        return element.attribute("mimeType").or(() -> set.attribute("mimeType")).orElse("video");
    }
}
