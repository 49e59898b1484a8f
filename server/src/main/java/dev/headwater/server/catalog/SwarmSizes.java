package dev.headwater.server.catalog;

import dev.headwater.backplane.swarms.SwarmRegistry;
import dev.headwater.backplane.titles.Listing;
import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.server.ServerSettings;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.format.PercentEncoding;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.SwarmSize;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Looks up the size of titles' swarms: in memory if the tracker runs in this process, and otherwise by a scrape. */
@Component
public final class SwarmSizes {
    private static final Logger LOG = LoggerFactory.getLogger(SwarmSizes.class);
    private static final Duration TIMEOUT = Duration.ofSeconds(2);
    /** As many info hashes as fit in a request line of 4 KiB. */
    private static final int SCRAPED_AT_ONCE = 50;

    private static final int SCRAPED_WITH_TOKENS = 10;
    /** This is much longer than a scrape takes, because the tracker's clock may be ahead. */
    private static final Duration TOKEN_LIFE = Duration.ofMinutes(5);

    private final SwarmRegistry swarms;
    private final TitleDirectory directory;
    private final @Nullable RemoteTracker remote;

    SwarmSizes(SwarmRegistry swarms, TitleDirectory directory, ServerSettings settings) {
        this.swarms = swarms;
        this.directory = directory;
        URI announce = settings.trackerUrl();
        this.remote = announce == null
                ? null
                : new RemoteTracker(
                        HttpClient.newBuilder()
                                .version(HttpClient.Version.HTTP_1_1)
                                .build(),
                        announce.resolve("scrape"));
    }

    /** Returns the sizes, leaving out those that the tracker does not give in time. It blocks. */
    public Map<InfoHash, SwarmSize> of(List<InfoHash> asked) {
        if (remote == null) {
            return asked.stream().collect(Collectors.toMap(Function.identity(), swarms::sizeOf));
        }
        Map<InfoHash, SwarmSize> sizes = new HashMap<>();
        try {
            List<Listing> titles = asked.stream()
                    .flatMap(swarm -> directory.find(swarm).stream())
                    .toList();
            for (boolean isPrivate : List.of(false, true)) {
                List<String> parameters = titles.stream()
                        .filter(title -> title.isPrivate() == isPrivate)
                        .map(this::parametersOf)
                        .toList();
                int atOnce = isPrivate ? SCRAPED_WITH_TOKENS : SCRAPED_AT_ONCE;
                for (int from = 0; from < parameters.size(); from += atOnce) {
                    sizes.putAll(remote.scrape(parameters.subList(from, Math.min(parameters.size(), from + atOnce))));
                }
            }
        } catch (IOException | FormatException e) {
            LOG.warn("Cannot learn swarm sizes from {}: {}", remote.scrapeUrl(), e.toString());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return sizes;
    }

    private String parametersOf(Listing title) {
        String hash = "info_hash=" + PercentEncoding.encode(title.infoHash().bytes());
        return title.isPrivate()
                ? hash + "&" + ViewerToken.PARAMETER + "="
                        + directory
                                .keyring()
                                .sign(title.id(), Instant.now().plus(TOKEN_LIFE))
                                .text()
                : hash;
    }

    private record RemoteTracker(HttpClient client, URI scrapeUrl) {
        Map<InfoHash, SwarmSize> scrape(List<String> parameters) throws IOException, InterruptedException {
            HttpRequest request = HttpRequest.newBuilder(URI.create(scrapeUrl + "?" + String.join("&", parameters)))
                    .timeout(TIMEOUT)
                    .build();
            return SwarmSize.decodeScrape(Bytes.adopt(client.send(request, HttpResponse.BodyHandlers.ofByteArray())
                    .body()));
        }
    }
}
