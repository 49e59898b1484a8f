package dev.headwater.server.delivery;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.title.Hashes;
import io.netty.handler.codec.http.HttpHeaders;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;
import org.springframework.core.io.support.PropertiesLoaderUtils;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;

/** The scripts and styles that pages load, out of the jars. Each is read and compressed once. */
@Component
final class Assets {
    /** The version is that of the module's interface. */
    static final String MODULE_PREFIX = "/browser/v1/";

    static final String PAGE_PREFIX = "/assets/";

    private static final String MODULE_FOLDER = "dev/headwater/browser/npm/";
    private static final Pattern NAME = Pattern.compile("[a-z][a-z0-9-]{0,40}\\.(js|css)");
    private static final Map<String, String> TYPES =
            Map.of("js", "text/javascript; charset=utf-8", "css", "text/css; charset=utf-8");

    /** By address; only those that exist. */
    private final Map<String, Asset> assets = new HashMap<>();

    Assets() throws IOException {
        addAll(MODULE_PREFIX, "classpath*:" + MODULE_FOLDER + "*");
        addAll(PAGE_PREFIX, "classpath*:dev/headwater/server/pages/*");
        add(PAGE_PREFIX + "hls.js", hlsJs());
        List<Asset> forHls = List.copyOf(assets.values());
        add(PAGE_PREFIX + "video.js", webJar("video.js", "dist/alt/video.novtt.min.js"));
        add(PAGE_PREFIX + "uplot.js", webJar("uplot", "dist/uPlot.iife.min.js"));
        add(PAGE_PREFIX + "uplot.css", webJar("uplot", "dist/uPlot.min.css"));
        Flux.fromIterable(forHls)
                .concatMap(asset -> asset.brotli().then(asset.gzipped()))
                .subscribe();
    }

    /** Every viewer of an HLS title loads these two, and they are nine tenths of the page. */
    static List<Resource> largest() throws IOException {
        return Stream.of(hlsJs(), new ClassPathResource(MODULE_FOLDER + "engine.js"))
                .filter(Resource::exists)
                .toList();
    }

    private static Resource hlsJs() throws IOException {
        return webJar("hls.js", "dist/hls.min.js");
    }

    /**
     * Empty if nothing has the address. Browsers ask again each time, so that an upgrade reaches every page at once.
     */
    Optional<Mono<Void>> answer(HttpServerRequest request, HttpServerResponse response) {
        return Optional.ofNullable(assets.get(RequestTarget.parse(request.uri()).path()))
                .map(asset -> {
                    HttpHeaders headers = request.requestHeaders();
                    return (ContentCoding.isAccepted("br", headers) ? asset.brotli() : Mono.<Body>empty())
                            .switchIfEmpty(ContentCoding.isAccepted("gzip", headers) ? asset.gzipped() : asset.plain())
                            .flatMap(body -> {
                                response.header("Vary", "Accept-Encoding");
                                if (!body.coding().isEmpty()) {
                                    response.header("Content-Encoding", body.coding());
                                }
                                return Replies.bytes(
                                        request, response, body.content(), body.etag(), asset.contentType());
                            });
                });
    }

    private void addAll(String prefix, String pattern) throws IOException {
        for (Resource resource : new PathMatchingResourcePatternResolver().getResources(pattern)) {
            String name = Objects.requireNonNullElse(resource.getFilename(), "");
            if (NAME.matcher(name).matches()) {
                add(prefix + name, resource);
            }
        }
    }

    private void add(String address, Resource resource) {
        String type = Objects.requireNonNull(TYPES.get(address.substring(address.lastIndexOf('.') + 1)));
        assets.put(
                address,
                new Asset(
                        type,
                        once("", resource::getContentAsByteArray),
                        once("gzip", () -> ContentCoding.gzip(resource.getContentAsByteArray())),
                        once("br", () -> BrotliCopies.of(resource.getContentAsByteArray()))));
    }

    private static Mono<Body> once(String coding, Callable<byte @Nullable []> content) {
        return DeliveryThreads.ENCODING
                .call(content)
                .map(Bytes::adopt)
                .map(bytes -> new Body(coding, bytes, Hashes.etagOf(bytes)))
                .cache();
    }

    private static Resource webJar(String name, String file) throws IOException {
        Properties pom = PropertiesLoaderUtils.loadProperties(
                new ClassPathResource("META-INF/maven/org.webjars.npm/" + name + "/pom.properties"));
        return new ClassPathResource(
                "META-INF/resources/webjars/" + name + "/" + pom.getProperty("version") + "/" + file);
    }

    /** Only the largest have {@link BrotliCopies}. */
    private record Asset(String contentType, Mono<Body> plain, Mono<Body> gzipped, Mono<Body> brotli) {}

    private record Body(String coding, Bytes content, String etag) {}
}
