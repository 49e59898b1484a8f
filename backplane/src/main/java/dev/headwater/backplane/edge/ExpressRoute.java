package dev.headwater.backplane.edge;

import io.netty.channel.Channel;
import io.netty.channel.FileRegion;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import org.jspecify.annotations.Nullable;

/**
 * Answers, there and then, a GET that needs no waiting. It is asked on the event loop, ahead of all other routes, one
 * of which must be able to give the same answer.
 */
@FunctionalInterface
public interface ExpressRoute {
    /** Null leaves the request to the other routes, and then nothing may have been counted. */
    @Nullable
    Answer answer(HttpRequest request, Channel channel);

    /** A whole response, or a head and the file that follows it. Either has a Content-Length, or can have no body. */
    record Answer(HttpResponse response, @Nullable FileRegion file) {}
}
