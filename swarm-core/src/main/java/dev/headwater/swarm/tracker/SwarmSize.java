package dev.headwater.swarm.tracker;

import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.InfoHash;
import java.util.HashMap;
import java.util.Map;

/**
 * A swarm's counts of peers, as a scrape reports them (BEP 48).
 *
 * @param completions how many peers have reported a finished download since the swarm was last empty
 */
public record SwarmSize(int seeders, int leechers, int completions) {
    public static final SwarmSize EMPTY = new SwarmSize(0, 0, 0);

    public int peers() {
        return seeders + leechers;
    }

    public static Bytes encodeScrape(Map<InfoHash, SwarmSize> sizes) {
        Dictionary.Builder files = Dictionary.builder();
        sizes.forEach((infoHash, size) -> files.put(
                infoHash.bytes(),
                Dictionary.builder()
                        .put("complete", size.seeders)
                        .put("incomplete", size.leechers)
                        .put("downloaded", size.completions)
                        .build()));
        return Dictionary.builder().put("files", files.build()).build().encode();
    }

    public static Map<InfoHash, SwarmSize> decodeScrape(Bytes encoded) {
        Map<InfoHash, SwarmSize> sizes = new HashMap<>();
        Dictionary.decode(encoded).dictionary("files").entries().forEach((infoHash, value) -> {
            Dictionary file = value.asDictionary();
            sizes.put(
                    new InfoHash(infoHash),
                    new SwarmSize(
                            file.integer("complete", 0, Integer.MAX_VALUE / 2),
                            file.integer("incomplete", 0, Integer.MAX_VALUE / 2),
                            file.integer("downloaded", 0, Integer.MAX_VALUE)));
        });
        return sizes;
    }
}
