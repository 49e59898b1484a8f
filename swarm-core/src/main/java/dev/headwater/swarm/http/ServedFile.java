package dev.headwater.swarm.http;

import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.TitleFile;
import java.util.Locale;

/** What a response says of a file. */
public record ServedFile(long length, String etag, String contentType, String cacheControl) {
    /** Not "immutable": an id can be deleted and published again with other content. */
    private static final String CACHED_FOR_AN_HOUR = "public, max-age=3600";

    public static ServedFile of(Manifest manifest, int index) {
        TitleFile file = manifest.files().get(index);
        return new ServedFile(
                file.length(),
                manifest.etagOf(index),
                contentTypeOf(file.path()),
                manifest.isShared(index) ? CACHED_FOR_AN_HOUR : "no-store");
    }

    /** Nothing is typed as a page or a script, so a published file cannot run in the origin's name. */
    public static String contentTypeOf(String path) {
        return switch (path.substring(path.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT)) {
            case "m3u8", "m3u" -> "application/vnd.apple.mpegurl";
            case "ts" -> "video/mp2t";
            case "mp4", "m4v", "cmfv" -> "video/mp4";
            case "m4s" -> "video/iso.segment";
            case "mov" -> "video/quicktime";
            case "m4a", "cmfa" -> "audio/mp4";
            case "aac" -> "audio/aac";
            case "ac3" -> "audio/ac3";
            case "mp3" -> "audio/mpeg";
            case "vtt", "webvtt" -> "text/vtt";
            case "json" -> "application/json";
            case "jpg", "jpeg" -> "image/jpeg";
            case "png" -> "image/png";
            default -> "application/octet-stream";
        };
    }
}
