package dev.headwater.server.delivery;

import dev.headwater.server.delivery.OpenTitles.OpenTitle;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.http.Cors;
import dev.headwater.swarm.http.Problem;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.Metainfo;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.TitleId;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.reactor.netty.NettyRouteProvider;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;
import reactor.netty.http.server.HttpServerRoutes;

/**
 * The routes that carry media, and the page that plays it. They sit straight on Netty, ahead of WebFlux, which would
 * cost them most of their speed.
 */
@Component
final class DeliveryRoutes implements NettyRouteProvider {
    private static final Logger LOG = LoggerFactory.getLogger(DeliveryRoutes.class);
    private static final String TORRENTS = "/torrents/";

    private static final Pattern PAD_FILE = Pattern.compile(Pattern.quote(Metainfo.PAD_FOLDER) + "/(\\d{1,7})");

    private final OpenTitles titles;
    private final PlainRoute files;
    private final PieceRoute pieces;
    private final PublicAddresses addresses;
    private final WatchPage watchPage;
    private final Assets assets;

    DeliveryRoutes(
            OpenTitles titles,
            PlainRoute files,
            PieceRoute pieces,
            PublicAddresses addresses,
            WatchPage watchPage,
            Assets assets) {
        this.titles = titles;
        this.files = files;
        this.pieces = pieces;
        this.addresses = addresses;
        this.watchPage = watchPage;
        this.assets = assets;
    }

    @Override
    public HttpServerRoutes apply(HttpServerRoutes routes) {
        add(routes, TitlePath.PREFIX, this::file);
        add(routes, PieceRequest.PREFIX, this::piece);
        add(routes, Briefing.PREFIX, this::briefing);
        add(routes, TORRENTS, this::torrent);
        add(routes, WatchPage.PREFIX, this::watch);
        add(routes, Assets.MODULE_PREFIX, this::asset);
        add(routes, Assets.PAGE_PREFIX, this::asset);
        return routes;
    }

    private static void add(
            HttpServerRoutes routes,
            String prefix,
            BiFunction<HttpServerRequest, HttpServerResponse, Mono<Void>> read) {
        routes.route(request -> request.uri().startsWith(prefix), (request, response) -> switch (request.method()
                .name()) {
            case "GET", "HEAD" ->
                Mono.defer(() -> read.apply(request, response)).onErrorResume(failure -> fail(response, failure));
            case "OPTIONS" -> Replies.empty(response, 204, Cors.PREFLIGHT);
            default -> Replies.problem(response, Problem.readOnly());
        });
    }

    private Mono<Void> file(HttpServerRequest request, HttpServerResponse response) {
        TitlePath address = TitlePath.parse(request.uri()).orElseThrow(() -> new Absent("that is not a title id"));
        return require(address.id()).flatMap(title -> {
            Manifest manifest = title.manifest();
            int index = manifest.indexOf(address.path());
            if (index >= 0) {
                return files.answer(request, response, title, index);
            }
            if (address.path().isEmpty()) {
                return Replies.empty(response, 302, new TitlePath(address.id(), manifest.entry()).redirectHeaders());
            }
            Bytes zeros = padding(address, manifest.layout());
            return Replies.bytes(request, response, zeros, "\"zeros\"", Replies.BINARY);
        });
    }

    /** WebTorrent and aria2 ask a web seed for the pad files too. */
    private static Bytes padding(TitlePath address, PieceLayout layout) {
        Matcher pad = PAD_FILE.matcher(address.path());
        if (!pad.matches() || Integer.parseInt(pad.group(1)) >= layout.pieceLength()) {
            throw new Absent(address.absence());
        }
        return Bytes.adopt(new byte[Integer.parseInt(pad.group(1))]);
    }

    private Mono<Void> piece(HttpServerRequest request, HttpServerResponse response) {
        PieceRequest asked = PieceRequest.parse(RequestTarget.parse(request.uri()));
        return titles.find(asked.swarm())
                .filter(title -> asked.piece() < title.manifest().layout().pieceCount())
                .switchIfEmpty(Mono.error(() -> new Absent("no published title has that piece")))
                .flatMap(title -> pieces.answer(request, response, title, asked));
    }

    private Mono<Void> briefing(HttpServerRequest request, HttpServerResponse response) {
        return require(idIn(request, Briefing.PREFIX, ""))
                .flatMap(OpenTitle::briefing)
                .flatMap(briefing ->
                        Replies.bytes(request, response, briefing.content(), briefing.etag(), Replies.BINARY));
    }

    private Mono<Void> torrent(HttpServerRequest request, HttpServerResponse response) {
        String host = request.requestHeaders().get("Host");
        List<String> trackers = addresses.trackers(host);
        return require(idIn(request, TORRENTS, ".torrent"))
                .publishOn(Schedulers.boundedElastic())
                .map(title -> title.manifest().metainfo().torrentFile(trackers, addresses.webSeedRoot(host)))
                .flatMap(torrent ->
                        Replies.bytes(request, response, torrent, Hashes.etagOf(torrent), "application/x-bittorrent"));
    }

    private Mono<Void> watch(HttpServerRequest request, HttpServerResponse response) {
        if (RequestTarget.parse(request.uri()).path().endsWith("/")) {
            return Replies.empty(
                    response,
                    301,
                    Map.of("Location", "../" + idIn(request, WatchPage.PREFIX, "/"), "Content-Length", "0"));
        }
        return require(idIn(request, WatchPage.PREFIX, ""))
                .flatMap(title -> watchPage.answer(request, response, title.manifest()));
    }

    private Mono<Void> asset(HttpServerRequest request, HttpServerResponse response) {
        return assets.answer(request, response).orElseThrow(() -> new Absent("no script or style has that name"));
    }

    private static TitleId idIn(HttpServerRequest request, String prefix, String suffix) {
        String name = RequestTarget.parse(request.uri()).path().substring(prefix.length());
        String id = name.endsWith(suffix) ? name.substring(0, name.length() - suffix.length()) : "";
        if (!TitleId.isValid(id)) {
            throw new Absent("the address must be " + prefix + "{id}" + suffix);
        }
        return new TitleId(id);
    }

    private Mono<OpenTitle> require(TitleId id) {
        return titles.find(id).switchIfEmpty(Mono.error(() -> new Absent("no title has the id '" + id + "'")));
    }

    private static Mono<Void> fail(HttpServerResponse response, Throwable failure) {
        if (response.hasSentHeaders()) {
            // Nearly always the player has hung up. If not, closing is the only way left to tell it.
            response.withConnection(connection -> connection.channel().close());
            return Mono.empty();
        }
        if (failure instanceof Absent absent) {
            return Replies.problem(response, Problem.notFound(absent.detail));
        }
        if (failure instanceof FormatException fault) {
            return Replies.problem(response, new Problem(400, "Bad Request", fault.getMessage()));
        }
        LOG.error("Cannot read a title from the media store", failure);
        return Replies.problem(response, new Problem(500, "Internal Server Error", "the title cannot be read"));
    }

    /** A 404 is routine, so it carries no stack trace. */
    private static final class Absent extends RuntimeException {
        private final String detail;

        Absent(String detail) {
            super(detail, null, false, false);
            this.detail = detail;
        }
    }
}
