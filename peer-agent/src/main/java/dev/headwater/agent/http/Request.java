package dev.headwater.agent.http;

import dev.headwater.swarm.format.Bytes;
import java.net.URI;
import java.util.HashMap;
import java.util.Map;

/** An HTTP request. It must be safe to send twice, because the client may retry it. */
public record Request(String method, URI url, Map<String, String> headers, Bytes body) {

    public Request(String method, URI url, Map<String, String> headers) {
        this(method, url, headers, Bytes.utf8(""));
    }

    public Request with(String header, String value) {
        Map<String, String> more = new HashMap<>(headers);
        more.put(header, value);
        return new Request(method, url, more, body);
    }
}
