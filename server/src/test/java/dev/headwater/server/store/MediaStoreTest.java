package dev.headwater.server.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.headwater.server.MemoryFiles;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.Timeline;
import dev.headwater.swarm.title.TitleFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MediaStoreTest {
    /** Version 1 of the index, spelled out. Every later build must read this. */
    private static final String VERSION_1 = "d8:manifestd5:entry5:a.mp44:info"
            + "d5:filesld6:lengthi5e4:pathl5:a.mp4eee4:name4:film12:piece lengthi65536e"
            + "6:pieces20:hhhhhhhhhhhhhhhhhhhh7:privatei1ee"
            + "9:info hash20:iiiiiiiiiiiiiiiiiiii11:origin onlyld6:lengthi16e4:path5:k.keyee"
            + "8:revision16:rrrrrrrrrrrrrrrr8:timelined8:durationi900e6:tracksl"
            + "d4:name5:a.mp46:pieces4:\0\0\0\0" + "5:setup0:6:starts4:\0\0\0(eee"
            + "7:versioni1ee7:offsetsli16ei0ee7:versioni1ee";

    /** The same title in version 2. */
    private static final String VERSION_2 = "d5:entry5:a.mp42:id4:film9:info hash20:iiiiiiiiiiiiiiiiiiii"
            + "7:lengths16:\0\0\0\0\0\0\0\5\0\0\0\0\0\0\0\20" + "7:offsets16:\0\0\0\0\0\0\0\20\0\0\0\0\0\0\0\0"
            + "5:paths11:a.mp4\nk.key12:piece lengthi65536e6:pieces20:hhhhhhhhhhhhhhhhhhhh"
            + "8:revision16:rrrrrrrrrrrrrrrr6:sharedi1e8:timelined8:durationi900e6:tracksl"
            + "d4:name5:a.mp46:pieces4:\0\0\0\0" + "5:setup0:6:starts4:\0\0\0(eee7:versioni2ee";

    @TempDir
    private Path folder;

    @ParameterizedTest
    @ValueSource(strings = {VERSION_1, VERSION_2})
    void opensATitleStoredInAnyVersion(String index) throws IOException {
        UUID key = UUID.randomUUID();
        Files.writeString(Files.createDirectories(folder.resolve("v1/" + key)).resolve("index"), index);

        StoredTitle title = new MediaStore(folder).open(key);

        assertThat(title.offsets()).containsExactly(16L, 0L);
        assertThat(title.manifest().files()).containsExactly(new TitleFile("a.mp4", 5), new TitleFile("k.key", 16));
        assertThat(title.manifest().timeline().tracks().get(0).cues()).containsExactly(new Timeline.Cue(0, 40));
        assertThat(title.encode().text()).isEqualTo(VERSION_2);
    }

    @Property(seed = "1", tries = 2000)
    void aDamagedIndexIsReadOrRefused(@ForAll long seed) {
        Bytes damaged = Bytes.adopt(MemoryFiles.damaged(VERSION_2.getBytes(UTF_8), VERSION_2.length(), seed));

        assertThat(catchThrowable(() -> StoredTitle.decode(damaged)))
                .satisfiesAnyOf(
                        thrown -> assertThat(thrown).isNull(),
                        thrown -> assertThat(thrown).isInstanceOf(FormatException.class));
    }

    @Test
    void onlyAFolderThatWasBeingChangedIsUpForRemoval() throws IOException {
        MediaStore store = new MediaStore(folder);
        UUID kept = store.begin();
        UUID interrupted = store.begin();
        Files.writeString(store.contentOf(kept), "film");
        Files.writeString(store.contentOf(interrupted), "fi");
        store.settle(kept, true);

        assertThat(new MediaStore(folder).unsettled()).containsExactly(interrupted);
        store.settle(interrupted, false);

        assertThat(folder.resolve("v1").toFile().list()).containsExactly(kept.toString());
        assertThat(store.contentOf(kept)).hasContent("film");
    }
}
