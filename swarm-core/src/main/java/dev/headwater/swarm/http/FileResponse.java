package dev.headwater.swarm.http;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a GET or HEAD for a file, with ranges and preconditions in the order of RFC 9110, 13.2.2. The caller
 * sends the headers, and then {@code bodyLength} bytes from {@code offset}.
 */
public record FileResponse(int status, Map<String, String> headers, long offset, long bodyLength) {
    public static FileResponse to(boolean isHead, RequestHeaders request, ServedFile file) {
        Map<String, String> headers = new LinkedHashMap<>(Cors.RESPONSE);
        headers.put("ETag", file.etag());
        headers.put("Accept-Ranges", "bytes");
        String ifMatch = request.get("If-Match");
        if (ifMatch != null && !lists(ifMatch, file.etag())) {
            return refusal(412, headers);
        }
        String ifNoneMatch = request.get("If-None-Match");
        if (ifNoneMatch != null && (lists(ifNoneMatch, file.etag()) || lists(ifNoneMatch, "W/" + file.etag()))) {
            headers.put("Cache-Control", file.cacheControl());
            return new FileResponse(304, headers, 0, 0);
        }
        String ifRange = request.get("If-Range");
        boolean rangeApplies = !isHead && (ifRange == null || ifRange.strip().equals(file.etag()));
        Optional<ByteRange> range = rangeApplies ? ByteRange.parse(request.get("Range")) : Optional.empty();
        long start = range.map(asked -> asked.startIn(file.length())).orElse(0L);
        long end = range.map(asked -> asked.endIn(file.length())).orElse(file.length());
        if (range.isPresent() && start >= end) {
            headers.put("Content-Range", "bytes */" + file.length());
            return refusal(416, headers);
        }
        if (range.isPresent()) {
            headers.put("Content-Range", "bytes " + start + "-" + (end - 1) + "/" + file.length());
        }
        headers.put("Cache-Control", file.cacheControl());
        headers.put("Content-Type", file.contentType());
        headers.put("X-Content-Type-Options", "nosniff");
        if (file.contentType().endsWith("+xml")) {
            // A browser that opens any XML as a page runs the XHTML scripts in it.
            headers.put("Content-Security-Policy", "sandbox");
        }
        headers.put("Content-Length", Long.toString(end - start));
        return new FileResponse(range.isPresent() ? 206 : 200, headers, start, isHead ? 0 : end - start);
    }

    private static FileResponse refusal(int status, Map<String, String> headers) {
        headers.put("Content-Length", "0");
        return new FileResponse(status, headers, 0, 0);
    }

    private static boolean lists(String header, String etag) {
        return Arrays.stream(header.split(",")).map(String::strip).anyMatch(tag -> tag.equals("*") || tag.equals(etag));
    }

    /** A request's headers, by name. */
    @FunctionalInterface
    public interface RequestHeaders {
        @Nullable
        String get(String name);
    }
}
