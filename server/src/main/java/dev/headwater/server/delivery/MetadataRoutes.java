package dev.headwater.server.delivery;

import dev.headwater.backplane.edge.Limit;
import dev.headwater.backplane.titles.Listing;
import dev.headwater.server.internal.DeliveryThreads;
import dev.headwater.server.internal.access.TitleAuthorizer;
import dev.headwater.server.internal.http.Responses;
import dev.headwater.server.internal.http.TitleUrls;
import dev.headwater.server.internal.scheduling.OriginCapacity;
import dev.headwater.server.internal.titles.OpenTitle;
import dev.headwater.server.internal.titles.TitleCache;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.http.TokenedTarget;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.origin.TicketGrant;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.TitleId;
import dev.headwater.swarm.tracker.PeerId;
import java.util.List;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;

/** Serves what a peer needs before it joins a swarm: the briefing or the .torrent file, and a ticket. */
@Component
final class MetadataRoutes {
    static final String TORRENT_PREFIX = "/torrents/";

    private final TitleAuthorizer authorizer;
    private final TitleCache titles;
    private final TorrentUrls torrentUrls;
    private final OriginCapacity capacity;

    MetadataRoutes(TitleAuthorizer authorizer, TitleCache titles, TorrentUrls torrentUrls, OriginCapacity capacity) {
        this.authorizer = authorizer;
        this.titles = titles;
        this.torrentUrls = torrentUrls;
        this.capacity = capacity;
    }

    /** The title's metainfo, timeline and policy, for agents and tabs. */
    Mono<Void> briefing(HttpServerRequest request, HttpServerResponse response, TokenedTarget url) {
        Listing listing = authorizer.authorize(TitleUrls.idIn(url, Briefing.PREFIX, ""), url.token());
        return titles.open(listing)
                .doOnNext(title -> capacity.addHeader(response, title.scheduledForAgents()))
                .flatMap(OpenTitle::briefing)
                .flatMap(briefing -> Responses.bytes(
                        request, response, briefing.content(), briefing.etag(), Responses.BINARY, listing.isPrivate()));
    }

    /** The ticket that a peer of a private title shows to other peers. */
    Mono<Void> ticket(HttpServerRequest request, HttpServerResponse response, TokenedTarget url) {
        authorizer.chargeRateLimit(Limit.TICKETS, request);
        RequestTarget target = RequestTarget.parse(url.target());
        PeerId peer = new PeerId(Bytes.fromHex(target.required("peer").text()));
        Bytes key = Bytes.fromHex(target.value("key").map(Bytes::text).orElse(""));
        TitleId id = TitleUrls.idIn(url, TicketGrant.PREFIX, "");
        // Signing takes about a millisecond, which is too long for the event loop.
        return DeliveryThreads.ENCODING
                .call(() -> Bytes.utf8(
                        authorizer.issueTicket(id, peer, key, url.token()).encode()))
                .flatMap(grant -> Responses.bytes(request, response, grant, Hashes.etagOf(grant), "text/plain", true));
    }

    /** A .torrent file for stock BitTorrent clients, with this server as its web seed. */
    Mono<Void> torrent(HttpServerRequest request, HttpServerResponse response, TokenedTarget url) {
        Listing listing = authorizer.authorize(
                TitleUrls.idIn(url, TORRENT_PREFIX, ".torrent"), TitleUrls.tokenInPathOrQuery(url));
        ViewerToken token = listing.isPrivate() ? TitleUrls.tokenInPathOrQuery(url) : null;
        List<String> trackers = torrentUrls.trackers(request, token);
        String webSeed = torrentUrls.webSeedRoot(request, token);
        return titles.open(listing)
                .flatMap(title -> DeliveryThreads.ENCODING.call(
                        () -> title.manifest().metainfo().torrentFile(trackers, webSeed)))
                .flatMap(torrent -> Responses.bytes(
                        request,
                        response,
                        torrent,
                        Hashes.etagOf(torrent),
                        "application/x-bittorrent",
                        listing.isPrivate()));
    }
}
