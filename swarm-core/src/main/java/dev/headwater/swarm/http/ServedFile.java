package dev.headwater.swarm.http;

import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.TitleFile;
import java.util.Locale;

/** The facts about a file that go into the headers of a response. */
public record ServedFile(long length, String etag, String contentType, String cacheControl) {
    /** This does not say "immutable", because a title can be deleted and published again with other content. */
    public static final String CACHED_FOR_AN_HOUR = "public, max-age=3600";

    public static ServedFile of(Manifest manifest, int index) {
        TitleFile file = manifest.files().get(index);
        return new ServedFile(
                file.length(),
                manifest.etagOf(index),
                contentTypeOf(file.path()),
                manifest.isShared(index) ? CACHED_FOR_AN_HOUR : "no-store");
    }

    /**
     * Forbids shared caching of a private title's file, since a shared cache would serve it after the token had
     * expired.
     */
    public ServedFile keptPrivateIf(boolean isPrivate) {
        return isPrivate ? new ServedFile(length, etag, contentType, cacheControl.replace("public", "private")) : this;
    }

    /**
     * The media type for a file's extension. It is never HTML or script, so a published file cannot run code on the
     * origin's site.
     */
    public static String contentTypeOf(String path) {
        return switch (path.substring(path.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT)) {
            case "m3u8", "m3u" -> "application/vnd.apple.mpegurl";
            case "mpd" -> "application/dash+xml";
            case "ts", "m2ts", "mts" -> "video/mp2t";
            case "mp4", "m4v", "cmfv" -> "video/mp4";
            case "m4s" -> "video/iso.segment";
            case "mov" -> "video/quicktime";
            case "webm" -> "video/webm";
            case "mkv" -> "video/matroska";
            case "ogv" -> "video/ogg";
            case "mpg", "mpeg" -> "video/mpeg";
            case "3gp" -> "video/3gpp";
            case "avi" -> "video/x-msvideo";
            case "flv" -> "video/x-flv";
            case "wmv" -> "video/x-ms-wmv";
            case "m4a", "m4b", "cmfa" -> "audio/mp4";
            case "weba" -> "audio/webm";
            case "mka" -> "audio/matroska";
            case "ogg", "oga", "opus" -> "audio/ogg";
            case "flac" -> "audio/flac";
            case "wav" -> "audio/wav";
            case "ec3", "eac3" -> "audio/eac3";
            case "aac" -> "audio/aac";
            case "ac3" -> "audio/ac3";
            case "mp3" -> "audio/mpeg";
            case "vtt", "webvtt" -> "text/vtt";
            case "ttml", "dfxp" -> "application/ttml+xml";
            case "srt" -> "application/x-subrip";
            case "cmft" -> "application/mp4";
            case "json" -> "application/json";
            case "jpg", "jpeg" -> "image/jpeg";
            case "webp" -> "image/webp";
            case "png" -> "image/png";
            default -> "application/octet-stream";
        };
    }
}
