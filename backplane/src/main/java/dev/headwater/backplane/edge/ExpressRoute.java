package dev.headwater.backplane.edge;

import io.netty.channel.Channel;
import io.netty.channel.FileRegion;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import org.jspecify.annotations.Nullable;

/**
 * A route on the HTTP fast path, which answers a GET at once if it needs no waiting. It is called on the event loop,
 * ahead of all other routes. The fast path is only an optimisation, so an ordinary route must be able to give the same
 * response.
 */
@FunctionalInterface
public interface ExpressRoute {
    /**
     * Returns the response, or null to leave the request to the other routes. When it returns null, it must not have
     * counted the request in any metric or limit.
     */
    @Nullable
    Answer answer(HttpRequest request, Channel channel);

    /**
     * A full response, or headers and the file that follows them. It must have a Content-Length, unless its status
     * allows no body.
     */
    record Answer(HttpResponse response, @Nullable FileRegion file) {}
}
