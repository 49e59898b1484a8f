package dev.headwater.server.delivery;

import dev.headwater.backplane.edge.Limit;
import dev.headwater.backplane.titles.Listing;
import dev.headwater.server.delivery.OpenTitles.OpenTitle;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.Cors;
import dev.headwater.swarm.http.Problem;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.http.TokenedTarget;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.origin.PieceAddress;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.origin.TicketGrant;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.Metainfo;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.swarm.tracker.PeerId;
import java.net.InetAddress;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.reactor.netty.NettyRouteProvider;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;
import reactor.netty.http.server.HttpServerRoutes;

/**
 * The routes that carry media, and the page that plays it. They sit straight on Netty, ahead of WebFlux, which would
 * cost them most of their speed.
 */
@Component
final class DeliveryRoutes implements NettyRouteProvider {
    private static final String TORRENTS = "/torrents/";

    private static final Pattern PAD_FILE = Pattern.compile(Pattern.quote(Metainfo.PAD_FOLDER) + "/(\\d{1,7})");

    /** No prefix begins with another. */
    private final Map<String, Route> byPrefix = Map.of(
            TitlePath.PREFIX,
            this::file,
            PieceRequest.PREFIX,
            this::piece,
            PieceAddress.PREFIX,
            this::pieceForCdn,
            Briefing.PREFIX,
            this::briefing,
            TicketGrant.PREFIX,
            this::ticket,
            TORRENTS,
            this::torrent,
            WatchPage.PREFIX,
            this::watch,
            Assets.MODULE_PREFIX,
            this::asset,
            Assets.PAGE_PREFIX,
            this::asset);

    private final Mishaps mishaps = new Mishaps();
    private final Gate gate;
    private final OpenTitles titles;
    private final PlainRoute files;
    private final PieceRoute pieces;
    private final PublicAddresses addresses;
    private final WatchPage watchPage;
    private final Assets assets;
    private final OriginCapacity capacity;

    DeliveryRoutes(
            Gate gate,
            OpenTitles titles,
            PlainRoute files,
            PieceRoute pieces,
            PublicAddresses addresses,
            WatchPage watchPage,
            Assets assets,
            OriginCapacity capacity) {
        this.capacity = capacity;
        this.gate = gate;
        this.titles = titles;
        this.files = files;
        this.pieces = pieces;
        this.addresses = addresses;
        this.watchPage = watchPage;
        this.assets = assets;
    }

    /** Answers a GET or a HEAD. */
    private interface Route {
        Mono<Void> read(HttpServerRequest request, HttpServerResponse response, TokenedTarget asked);
    }

    @Override
    public HttpServerRoutes apply(HttpServerRoutes routes) {
        return routes.route(this::isAskedFor, this::answer);
    }

    private boolean isAskedFor(HttpServerRequest request) {
        // Spring's own answer to an unknown address would repeat it, token and all.
        return request.uri().startsWith(ViewerToken.PREFIX)
                ? !ReportRoute.isAskedFor(request)
                : byPrefix.keySet().stream().anyMatch(request.uri()::startsWith);
    }

    private Mono<Void> read(HttpServerRequest request, HttpServerResponse response) {
        TokenedTarget asked = TokenedTarget.parse(request.uri());
        for (Map.Entry<String, Route> route : byPrefix.entrySet()) {
            if (asked.target().startsWith(route.getKey())) {
                return route.getValue().read(request, response, asked);
            }
        }
        throw Refused.absent("a private title's files are at /t/{token}/titles/{id}/{path}");
    }

    private Mono<Void> answer(HttpServerRequest request, HttpServerResponse response) {
        return switch (request.method().name()) {
            case "GET", "HEAD" ->
                Mono.defer(() -> read(request, response)).onErrorResume(failure -> mishaps.answer(response, failure));
            case "OPTIONS" -> Replies.empty(response, 204, Cors.PREFLIGHT);
            default -> Replies.problem(response, Problem.readOnly());
        };
    }

    private Mono<Void> file(HttpServerRequest request, HttpServerResponse response, TokenedTarget asked) {
        TitlePath address = TitlePath.parse(asked.target()).orElseThrow(() -> Refused.absent("that is not a title id"));
        return titles.open(gate.admit(address.id(), asked.token())).flatMap(title -> {
            Manifest manifest = title.manifest();
            int index = manifest.indexOf(address.path());
            if (index >= 0) {
                return files.answer(request, response, title, index);
            }
            if (address.path().isEmpty()) {
                return Replies.empty(
                        response,
                        302,
                        new TitlePath(address.id(), manifest.entry())
                                .redirectHeaders(asked.token(), RequestTarget.parse(request.uri())));
            }
            Bytes zeros = padding(address, manifest.layout());
            return Replies.bytes(request, response, zeros, "\"zeros\"", Replies.BINARY, title.isPrivate());
        });
    }

    /** WebTorrent and aria2 ask a web seed for the pad files too. */
    private static Bytes padding(TitlePath address, PieceLayout layout) {
        Matcher pad = PAD_FILE.matcher(address.path());
        if (!pad.matches() || Integer.parseInt(pad.group(1)) >= layout.pieceLength()) {
            throw Refused.absent(address.absence());
        }
        return Bytes.adopt(new byte[Integer.parseInt(pad.group(1))]);
    }

    private Mono<Void> piece(HttpServerRequest request, HttpServerResponse response, TokenedTarget asked) {
        InetAddress client = gate.charge(Limit.PIECES, request);
        PieceRequest wanted = PieceRequest.parse(RequestTarget.parse(asked.target()));
        return openWithPiece(gate.admit(wanted.swarm(), asked.token()), wanted.piece())
                .flatMap(title -> pieces.answer(request, response, title, wanted, client));
    }

    /** No token opens this route, since its answers are kept for all. */
    private Mono<Void> pieceForCdn(HttpServerRequest request, HttpServerResponse response, TokenedTarget asked) {
        PieceAddress wanted = PieceAddress.parse(RequestTarget.parse(asked.target()));
        return openWithPiece(gate.admit(wanted.swarm(), null), wanted.piece())
                .flatMap(title -> pieces.answerCdn(request, response, title, wanted.piece()));
    }

    private Mono<OpenTitle> openWithPiece(Listing listing, int piece) {
        return titles.open(listing)
                .filter(title -> piece < title.manifest().layout().pieceCount())
                .switchIfEmpty(Mono.error(() -> Refused.absent("no published title has that piece")));
    }

    private Mono<Void> briefing(HttpServerRequest request, HttpServerResponse response, TokenedTarget asked) {
        Listing listing = gate.admit(idIn(asked, Briefing.PREFIX, ""), asked.token());
        return titles.open(listing)
                .doOnNext(title -> capacity.tell(response, title.scheduled()))
                .flatMap(OpenTitle::briefing)
                .flatMap(briefing -> Replies.bytes(
                        request, response, briefing.content(), briefing.etag(), Replies.BINARY, listing.isPrivate()));
    }

    private Mono<Void> ticket(HttpServerRequest request, HttpServerResponse response, TokenedTarget asked) {
        gate.charge(Limit.TICKETS, request);
        RequestTarget target = RequestTarget.parse(asked.target());
        PeerId peer = new PeerId(Bytes.fromHex(target.required("peer").text()));
        Bytes key = Bytes.fromHex(target.value("key").map(Bytes::text).orElse(""));
        // A signature takes about a millisecond.
        return DeliveryThreads.ENCODING
                .call(() -> Bytes.utf8(gate.grant(idIn(asked, TicketGrant.PREFIX, ""), peer, key, asked.token())
                        .encode()))
                .flatMap(grant -> Replies.bytes(request, response, grant, Hashes.etagOf(grant), "text/plain", true));
    }

    private Mono<Void> torrent(HttpServerRequest request, HttpServerResponse response, TokenedTarget asked) {
        Listing listing = gate.admit(idIn(asked, TORRENTS, ".torrent"), tokenOfALink(asked));
        ViewerToken token = listing.isPrivate() ? tokenOfALink(asked) : null;
        List<String> trackers = addresses.trackers(request, token);
        String webSeed = addresses.webSeedRoot(request, token);
        return titles.open(listing)
                .flatMap(title -> DeliveryThreads.ENCODING.call(
                        () -> title.manifest().metainfo().torrentFile(trackers, webSeed)))
                .flatMap(torrent -> Replies.bytes(
                        request,
                        response,
                        torrent,
                        Hashes.etagOf(torrent),
                        "application/x-bittorrent",
                        listing.isPrivate()));
    }

    private Mono<Void> watch(HttpServerRequest request, HttpServerResponse response, TokenedTarget asked) {
        RequestTarget target = RequestTarget.parse(asked.target());
        if (target.path().endsWith("/")) {
            String location =
                    ViewerToken.addTo("../" + idIn(asked, WatchPage.PREFIX, "/"), ViewerToken.inQuery(target));
            return Replies.empty(
                    response, 301, Map.of("Location", location, "Cache-Control", "no-store", "Content-Length", "0"));
        }
        Listing listing = gate.admit(idIn(asked, WatchPage.PREFIX, ""), tokenOfALink(asked));
        String root = asked.token() == null ? ".." : "../../..";
        String files = root + ViewerToken.prefixOf(listing.isPrivate() ? tokenOfALink(asked) : null);
        return titles.open(listing).flatMap(title -> watchPage.answer(request, response, title, root, files));
    }

    private Mono<Void> asset(HttpServerRequest request, HttpServerResponse response, TokenedTarget asked) {
        return assets.answer(request, response).orElseThrow(() -> Refused.absent("no script or style has that name"));
    }

    /** An address that people pass on, and from which no relative one starts, may have it in the query instead. */
    private static @Nullable ViewerToken tokenOfALink(TokenedTarget asked) {
        return asked.token() != null ? asked.token() : ViewerToken.inQuery(RequestTarget.parse(asked.target()));
    }

    private static TitleId idIn(TokenedTarget asked, String prefix, String suffix) {
        String name = RequestTarget.parse(asked.target()).path().substring(prefix.length());
        String id = name.endsWith(suffix) ? name.substring(0, name.length() - suffix.length()) : "";
        if (!TitleId.isValid(id)) {
            throw Refused.absent("the address must be " + prefix + "{id}" + suffix);
        }
        return new TitleId(id);
    }
}
