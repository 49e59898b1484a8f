package dev.headwater.server;

import dev.headwater.backplane.BackplaneConfiguration;
import dev.headwater.backplane.replication.internal.Backplane;
import dev.headwater.backplane.replication.internal.ReplicaGroup;
import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.server.ingest.BucketUploads;
import dev.headwater.server.ingest.ResumableUploads;
import dev.headwater.server.ingest.Uploads;
import dev.headwater.server.store.Bucket;
import dev.headwater.server.store.BucketSettings;
import dev.headwater.server.store.BucketStore;
import dev.headwater.server.store.MediaStore;
import dev.headwater.server.store.TitleStore;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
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
    private static final int MAX_READ_BYTES = 256 << 10;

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
        BucketSettings bucketSettings = settings.surroundings().bucket();
        return bucketSettings == null
                ? new MediaStore(settings.mediaFolder())
                : new BucketStore(
                        bucket.orElseThrow(), settings.mediaFolder(), bucketSettings.cacheBytes(), clock, registry);
    }

    /** The replicas of the server. For one that runs alone, this is a group of one. */
    @Bean
    ReplicaGroup servers(Backplane backplane) {
        return backplane.join("server");
    }

    @Bean
    MeterBinder titleCount(TitleDirectory titles) {
        return registry -> Gauge.builder("headwater.titles", titles::count)
                .description("Published titles")
                .register(registry);
    }

    /**
     * By default Netty passes an upload on 8 KiB at a time, and handing those buffers to another thread then costs more
     * than hashing them.
     */
    @Bean
    WebServerFactoryCustomizer<NettyReactiveWebServerFactory> largeReads() {
        return factory -> factory.addServerCustomizers(ServerConfiguration::withLargeReads);
    }

    /** Setting one option of the decoder resets the others, so the limits that Spring Boot has set are copied. */
    @SuppressWarnings("deprecation") // maxChunkSize still reaches Netty's decoder, and nothing else sets it.
    private static HttpServer withLargeReads(HttpServer server) {
        HttpRequestDecoderSpec before = server.configuration().decoder();
        return server.httpRequestDecoder(decoder -> decoder.maxInitialLineLength(before.maxInitialLineLength())
                        .maxHeaderSize(before.maxHeaderSize())
                        .maxChunkSize(MAX_READ_BYTES))
                .childOption(
                        ChannelOption.RECVBUF_ALLOCATOR, new AdaptiveRecvByteBufAllocator(64, 2048, MAX_READ_BYTES));
    }

    @Bean
    ResumableUploads uploads(ServerSettings settings, TitleStore store, Optional<Bucket> bucket, JdbcClient database)
            throws IOException {
        return store instanceof BucketStore shared
                ? new BucketUploads(bucket.orElseThrow(), shared.scratch(), database)
                : new Uploads(settings.mediaFolder());
    }
}
