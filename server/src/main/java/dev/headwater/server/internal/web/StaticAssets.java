package dev.headwater.server.internal.web;

import dev.headwater.server.internal.DeliveryThreads;
import dev.headwater.server.internal.http.ContentCoding;
import dev.headwater.server.internal.http.ProblemException;
import dev.headwater.server.internal.http.Responses;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.title.Hashes;
import io.netty.handler.codec.http.HttpHeaders;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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

/**
 * Serves the scripts and styles that pages load, out of the jars. Each is read and compressed once.
 *
 * <p>Spring's resource handling would not be shorter. It serves only compressed copies that already lie beside each
 * file, and the WebJars have none. Its responses would also pass through WebFlux's dispatch and the API's filter, which
 * forbids caching, and every viewer loads these files before the first frame.
 */
@Component
public final class StaticAssets {
    /** Where the browser peer's ES module is served. The version is that of the module's interface. */
    public static final String MODULE_PREFIX = "/browser/v1/";

    /** Where the files of the watch page and the console are served. */
    public static final String PAGE_PREFIX = "/assets/";

    private static final String MODULE_FOLDER = "dev/headwater/browser/npm/";
    private static final Pattern NAME = Pattern.compile("[a-z][a-z0-9-]{0,40}\\.(js|css)");
    private static final Map<String, String> TYPES =
            Map.of("js", "text/javascript; charset=utf-8", "css", "text/css; charset=utf-8");

    private final Map<String, Asset> assetsByPath = new HashMap<>();

    /** {@code brotli} is empty for a file that has no copy in {@link BrotliAssets}. */
    private record Asset(String contentType, Mono<Body> plain, Mono<Body> gzipped, Mono<Body> brotli) {}

    private record Body(String coding, Bytes content, String etag) {}

    StaticAssets() throws IOException {
        addAll(MODULE_PREFIX, "classpath*:" + MODULE_FOLDER + "*");
        addAll(PAGE_PREFIX, "classpath*:dev/headwater/server/pages/*");
        add(PAGE_PREFIX + "hls.js", hlsJs());
        List<Asset> neededForHls = List.copyOf(assetsByPath.values());
        add(PAGE_PREFIX + "video.js", webJar("video.js", "dist/alt/video.novtt.min.js"));
        add(PAGE_PREFIX + "uplot.js", webJar("uplot", "dist/uPlot.iife.min.js"));
        add(PAGE_PREFIX + "uplot.css", webJar("uplot", "dist/uPlot.min.css"));
        // These are prepared in the background, so that the first viewer does not wait for the compression.
        Flux.fromIterable(neededForHls)
                .concatMap(asset -> asset.brotli().then(asset.gzipped()))
                .subscribe();
    }

    /** The two scripts that make up nine tenths of what the viewer of an HLS title loads. */
    static List<Resource> largest() throws IOException {
        return Stream.of(hlsJs(), new ClassPathResource(MODULE_FOLDER + "engine.js"))
                .filter(Resource::exists)
                .toList();
    }

    /** Browsers must revalidate an asset on each use, so that an upgrade reaches every page at once. */
    public Mono<Void> answer(HttpServerRequest request, HttpServerResponse response) {
        Asset asset = assetsByPath.get(RequestTarget.parse(request.uri()).path());
        if (asset == null) {
            throw ProblemException.notFound("no script or style has that name");
        }
        HttpHeaders headers = request.requestHeaders();
        return (ContentCoding.isAccepted("br", headers) ? asset.brotli() : Mono.<Body>empty())
                .switchIfEmpty(ContentCoding.isAccepted("gzip", headers) ? asset.gzipped() : asset.plain())
                .flatMap(body -> {
                    ContentCoding.setVary(response.responseHeaders());
                    if (!body.coding().isEmpty()) {
                        response.header("Content-Encoding", body.coding());
                    }
                    return Responses.bytes(request, response, body.content(), body.etag(), asset.contentType());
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

    private void add(String path, Resource resource) {
        String type = Objects.requireNonNull(TYPES.get(path.substring(path.lastIndexOf('.') + 1)));
        assetsByPath.put(
                path,
                new Asset(
                        type,
                        lazyBody("", resource::getContentAsByteArray),
                        lazyBody("gzip", () -> ContentCoding.gzip(resource.getContentAsByteArray())),
                        lazyBody("br", () -> BrotliAssets.copyOf(resource.getContentAsByteArray()))));
    }

    private static Mono<Body> lazyBody(String coding, Callable<byte @Nullable []> content) {
        return DeliveryThreads.ENCODING
                .call(content)
                .map(Bytes::adopt)
                .map(bytes -> new Body(coding, bytes, Hashes.etagOf(bytes)))
                .cache();
    }

    private static Resource hlsJs() throws IOException {
        return webJar("hls.js", "dist/hls.min.js");
    }

    private static Resource webJar(String name, String file) throws IOException {
        Properties pom = PropertiesLoaderUtils.loadProperties(
                new ClassPathResource("META-INF/maven/org.webjars.npm/" + name + "/pom.properties"));
        return new ClassPathResource(
                "META-INF/resources/webjars/" + name + "/" + pom.getProperty("version") + "/" + file);
    }
}
