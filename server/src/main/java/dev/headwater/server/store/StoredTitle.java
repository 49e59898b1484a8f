package dev.headwater.server.store;

import dev.headwater.swarm.bencode.Bencode;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.Manifest;
import java.util.List;

/**
 * A title in the media store. All of its files lie end to end in one content file, so that no name of a publisher's
 * choosing ever reaches the file system.
 *
 * @param offsets where each of the manifest's files starts in the content
 */
public record StoredTitle(Manifest manifest, List<Long> offsets) {
    private static final int VERSION = 1;

    public StoredTitle {
        offsets = List.copyOf(offsets);
        if (offsets.size() != manifest.files().size()) {
            throw new FormatException("a stored title needs one offset for each file");
        }
    }

    static StoredTitle decode(Bytes encoded) {
        Dictionary index = Dictionary.decode(encoded).requireVersion("stored title", VERSION);
        return new StoredTitle(
                Manifest.from(index.dictionary("manifest")),
                index.list("offsets").stream().map(Bencode::asLong).toList());
    }

    Bytes encode() {
        return Dictionary.versioned(VERSION)
                .put("manifest", manifest.toDictionary())
                .put("offsets", offsets.stream().map(Bencode.Int::new).toList())
                .build()
                .encode();
    }
}
