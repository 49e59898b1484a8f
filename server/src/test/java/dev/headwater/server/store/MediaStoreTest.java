package dev.headwater.server.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.title.Timeline;
import dev.headwater.swarm.title.TitleFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MediaStoreTest {
    /** Version 1 of the index, spelled out. Every later build must read this. */
    private static final String VERSION_1 = "d8:manifestd5:entry5:a.mp44:info"
            + "d5:filesld6:lengthi5e4:pathl5:a.mp4eee4:name4:film12:piece lengthi65536e"
            + "6:pieces20:hhhhhhhhhhhhhhhhhhhh7:privatei1ee"
            + "9:info hash20:iiiiiiiiiiiiiiiiiiii11:origin onlyld6:lengthi16e4:path5:k.keyee"
            + "8:revision16:rrrrrrrrrrrrrrrr8:timelined8:durationi900e6:tracksl"
            + "d4:name5:a.mp46:pieces4:\0\0\0\0" + "5:setup0:6:starts4:\0\0\0(eee"
            + "7:versioni1ee7:offsetsli16ei0ee7:versioni1ee";

    @TempDir
    private Path folder;

    @Test
    void opensATitleStoredInVersion1() throws IOException {
        UUID key = UUID.randomUUID();
        Files.writeString(Files.createDirectories(folder.resolve("v1/" + key)).resolve("index"), VERSION_1);

        StoredTitle title = new MediaStore(folder).open(key);

        assertThat(title.offsets()).containsExactly(16L, 0L);
        assertThat(title.manifest().files()).containsExactly(new TitleFile("a.mp4", 5), new TitleFile("k.key", 16));
        assertThat(title.manifest().timeline().tracks().get(0).cues()).containsExactly(new Timeline.Cue(0, 40));
        assertThat(title.encode().text()).isEqualTo(VERSION_1);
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
