package dev.headwater.server;

import dev.headwater.backplane.BackplaneConfiguration;
import dev.headwater.server.ingest.Uploads;
import dev.headwater.server.store.MediaStore;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.ChannelOption;
import java.io.IOException;
import java.time.Clock;
import org.springframework.boot.reactor.netty.NettyReactiveWebServerFactory;
import org.springframework.boot.web.server.WebServerFactoryCustomizer;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import reactor.netty.http.server.HttpRequestDecoderSpec;
import reactor.netty.http.server.HttpServer;

/** The server, as part of a Spring application that has a {@link ServerSettings} bean. */
@Configuration(proxyBeanMethods = false)
@ComponentScan
@Import(BackplaneConfiguration.class)
public class ServerConfiguration {
    private static final int LARGEST_READ_BYTES = 256 << 10;

    @Bean
    Clock clock() {
        return Clock.systemUTC();
    }

    @Bean
    MediaStore mediaStore(ServerSettings settings) throws IOException {
        return new MediaStore(settings.mediaFolder());
    }

    /** Netty's defaults hand an upload over 8 KiB at a time, and the handing over then costs more than the hashing. */
    @Bean
    WebServerFactoryCustomizer<NettyReactiveWebServerFactory> largeReads() {
        return factory -> factory.addServerCustomizers(ServerConfiguration::withLargeReads);
    }

    /** A decoder is set as a whole, so the limits that Spring Boot has given it are carried over. */
    @SuppressWarnings("deprecation") // maxChunkSize still reaches Netty's decoder, and nothing else sets it.
    private static HttpServer withLargeReads(HttpServer server) {
        HttpRequestDecoderSpec before = server.configuration().decoder();
        return server.httpRequestDecoder(decoder -> decoder.maxInitialLineLength(before.maxInitialLineLength())
                        .maxHeaderSize(before.maxHeaderSize())
                        .maxChunkSize(LARGEST_READ_BYTES))
                .childOption(
                        ChannelOption.RECVBUF_ALLOCATOR,
                        new AdaptiveRecvByteBufAllocator(64, 2048, LARGEST_READ_BYTES));
    }

    @Bean
    Uploads uploads(ServerSettings settings) throws IOException {
        return new Uploads(settings.mediaFolder());
    }
}
