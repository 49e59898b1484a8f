package dev.headwater.server.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.title.Metainfo;
import dev.headwater.swarm.title.PieceLayout;
import dev.headwater.swarm.title.TitleFile;
import java.security.MessageDigest;

/**
 * Gives the same hash as {@link Hashes#ofInfo}, but feeds the info dictionary to the digest as it is written. Built as
 * objects, that dictionary takes over a kilobyte for each of a title's files.
 */
final class InfoHasher {
    private final MessageDigest digest = Hashes.digest("SHA-1");

    private InfoHasher() {}

    static InfoHash hashOf(Metainfo metainfo) {
        InfoHasher hasher = new InfoHasher();
        hasher.writeInfo(metainfo);
        return new InfoHash(Bytes.adopt(hasher.digest.digest()));
    }

    private void writeInfo(Metainfo metainfo) {
        PieceLayout layout = metainfo.layout();
        write("d5:filesl");
        for (int index = 0; index < layout.files().size(); index++) {
            TitleFile file = layout.files().get(index);
            writeFile("", file.path(), file.length());
            int padding = layout.paddingAfter(index);
            if (padding > 0) {
                writeFile("4:attr1:p", Metainfo.PAD_FOLDER + "/" + padding, padding);
            }
        }
        write("e4:name");
        writeString(Bytes.utf8(metainfo.id().value()));
        write("12:piece lengthi" + layout.pieceLength() + "e6:pieces");
        writeString(metainfo.pieceHashes());
        write("7:privatei1ee");
    }

    private void writeFile(String attributes, String path, long length) {
        write("d" + attributes + "6:lengthi" + length + "e4:pathl");
        for (String name : path.split("/", -1)) {
            writeString(Bytes.utf8(name));
        }
        write("ee");
    }

    private void writeString(Bytes value) {
        write(value.length() + ":");
        digest.update(value.buffer());
    }

    private void write(String encoded) {
        digest.update(encoded.getBytes(UTF_8));
    }
}
