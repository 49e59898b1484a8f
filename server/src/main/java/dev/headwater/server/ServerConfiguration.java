package dev.headwater.server;

import dev.headwater.backplane.BackplaneConfiguration;
import dev.headwater.backplane.cluster.Cluster;
import dev.headwater.backplane.cluster.Replicas;
import dev.headwater.server.ingest.BucketUploads;
import dev.headwater.server.ingest.ResumableUploads;
import dev.headwater.server.ingest.Uploads;
import dev.headwater.server.store.Bucket;
import dev.headwater.server.store.BucketSettings;
import dev.headwater.server.store.BucketStore;
import dev.headwater.server.store.MediaStore;
import dev.headwater.server.store.TitleStore;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.ChannelOption;
import java.io.IOException;
import java.time.Clock;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.reactor.netty.NettyReactiveWebServerFactory;
import org.springframework.boot.web.server.WebServerFactoryCustomizer;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.simple.JdbcClient;
import reactor.netty.http.server.HttpRequestDecoderSpec;
import reactor.netty.http.server.HttpServer;

/**
 * The server's beans, for a Spring application that supplies a {@link ServerSettings} bean. {@link ServerApplication}
 * is such an application. It is left out of the scan, so that importing this class turns on no auto-configuration.
 */
@Configuration(proxyBeanMethods = false)
@ComponentScan(excludeFilters = @ComponentScan.Filter(SpringBootConfiguration.class))
@Import(BackplaneConfiguration.class)
public class ServerConfiguration {
    private static final int LARGEST_READ_BYTES = 256 << 10;

    @Bean
    Clock clock() {
        return Clock.systemUTC();
    }

    @Bean
    @Nullable
    Bucket bucket(ServerSettings settings) throws IOException {
        BucketSettings bucket = settings.surroundings().bucket();
        return bucket == null ? null : new Bucket(bucket);
    }

    @Bean
    TitleStore titleStore(ServerSettings settings, Optional<Bucket> bucket, Clock clock, MeterRegistry registry)
            throws IOException {
        BucketSettings named = settings.surroundings().bucket();
        return named == null
                ? new MediaStore(settings.mediaFolder())
                : new BucketStore(bucket.orElseThrow(), settings.mediaFolder(), named.cacheBytes(), clock, registry);
    }

    /** Empty for a server that runs by itself. */
    @Bean
    @Nullable
    Replicas servers(Optional<Cluster> cluster) {
        return cluster.map(present -> present.replicas("server")).orElse(null);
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
    ResumableUploads uploads(ServerSettings settings, TitleStore store, Optional<Bucket> bucket, JdbcClient database)
            throws IOException {
        return store instanceof BucketStore shared
                ? new BucketUploads(bucket.orElseThrow(), shared.scratch(), database)
                : new Uploads(settings.mediaFolder());
    }
}
