package dev.headwater.server.delivery;

import dev.headwater.server.ServerSettings;
import dev.headwater.swarm.http.AllowedOrigins;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpStatusClass;
import java.util.ArrayDeque;
import java.util.Queue;
import org.springframework.boot.reactor.netty.NettyReactiveWebServerFactory;
import org.springframework.boot.web.server.WebServerFactoryCustomizer;
import org.springframework.stereotype.Component;
import reactor.netty.NettyPipeline;

/**
 * Rewrites the CORS headers for the {@link AllowedOrigins}, whose pages may send credentials. It works in the Netty
 * pipeline, so that it covers the responses of every route, including the fast path.
 */
@Component
final class CredentialedCors implements WebServerFactoryCustomizer<NettyReactiveWebServerFactory> {
    private final AllowedOrigins allowed;

    CredentialedCors(ServerSettings settings) {
        this.allowed = settings.allowedOrigins();
    }

    @Override
    public void customize(NettyReactiveWebServerFactory factory) {
        if (!allowed.origins().isEmpty()) {
            factory.addServerCustomizers(server -> server.doOnChannelInit((observer, channel, remote) ->
                    channel.pipeline().addAfter(NettyPipeline.HttpCodec, "credentialed-cors", new Handler())));
        }
    }

    /** Pairs each response on one connection with its request, which works because HTTP/1.1 answers in order. */
    private final class Handler extends ChannelDuplexHandler {
        private final Queue<HttpHeaders> unanswered = new ArrayDeque<>(1);

        @Override
        public void channelRead(ChannelHandlerContext context, Object message) {
            if (message instanceof HttpRequest request) {
                unanswered.add(request.headers());
            }
            context.fireChannelRead(message);
        }

        @Override
        public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
            if (message instanceof HttpResponse response
                    && response.status().codeClass() != HttpStatusClass.INFORMATIONAL) {
                HttpHeaders request = unanswered.poll();
                HttpHeaders headers = response.headers();
                if (request != null && headers.contains("Access-Control-Allow-Origin")) {
                    allowed.changesFor(request::get, headers.get("Vary")).forEach(headers::set);
                }
            }
            context.write(message, promise);
        }
    }
}
