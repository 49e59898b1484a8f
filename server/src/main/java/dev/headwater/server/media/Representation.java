package dev.headwater.server.media;

import dev.headwater.swarm.title.Ladders;

/** One encoding of one kind of content in a period, with what it inherits from the elements above it. */
record Representation(XmlElement set, XmlElement element, Reference base, Addressing addressing) {
    String id() {
        return element.attribute("id").orElse("");
    }

    long bandwidth() {
        return element.number("bandwidth", 0).orElse(0);
    }

    /** Of sound and text. Packagers tag the picture with a language in one period and not in the next. */
    String language() {
        return kind().equals("video") ? "" : set.attribute("lang").orElse("");
    }

    /** Such as "video", "audio", "text" or "image". */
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
