package dev.headwater.swarm.http;

import java.util.Map;

/** Lets a page on any site fetch media and read the headers that ranges and piece requests need. */
public final class Cors {
    public static final String METHODS = "GET, HEAD, OPTIONS";

    public static final Map<String, String> RESPONSE = Map.of(
            "Access-Control-Allow-Origin",
            "*",
            "Access-Control-Expose-Headers",
            "Accept-Ranges, Content-Length, Content-Range, ETag, Headwater-Piece, Headwater-Wait,"
                    + " Headwater-Holders, Headwater-Streams, Retry-After");

    public static final Map<String, String> PREFLIGHT = Map.of(
            "Access-Control-Allow-Origin", "*",
            "Access-Control-Allow-Methods", METHODS,
            "Access-Control-Allow-Headers", "Range, If-Range, If-Match, If-None-Match, *",
            "Access-Control-Max-Age", "86400");

    private Cors() {}
}
