package dev.headwater.system.storage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.server.media.MediaFiles;
import dev.headwater.server.store.Bucket;
import dev.headwater.server.store.BucketSettings;
import dev.headwater.server.store.BucketStore;
import dev.headwater.server.store.MediaStore;
import dev.headwater.server.store.StoredTitle;
import dev.headwater.server.store.TitleStore;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Ports;
import dev.headwater.system.rig.S3Server;
import dev.headwater.system.rig.StartOrder;
import dev.headwater.system.rig.TempFiles;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the same tests on both kinds of {@link TitleStore}: the disk and S3. */
@Order(StartOrder.EARLY)
class MediaStoresIT {
    private static final String INDEX = "d5:entry5:a.mp42:id4:film9:info hash20:iiiiiiiiiiiiiiiiiiii"
            + "7:lengths8:\0\0\0\0\0\0\0\5" + "7:offsets8:\0\0\0\0\0\0\0\0"
            + "5:paths5:a.mp412:piece lengthi65536e6:pieces20:hhhhhhhhhhhhhhhhhhhh"
            + "8:revision16:rrrrrrrrrrrrrrrr6:sharedi1e8:timelined8:durationi900e6:tracksl"
            + "d4:name5:a.mp46:pieces4:\0\0\0\0" + "5:setup0:6:starts4:\0\0\0(eee7:versioni2ee";

    abstract static class Contract {
        final Path folder = TempFiles.folder();
        TitleStore store;

        /** Opens the store again, as another server would long afterwards. */
        abstract TitleStore later() throws IOException;

        /** Puts a file where it lies under a data folder's media/. */
        abstract void plant(String name, byte[] content) throws IOException;

        abstract List<?> everything() throws IOException;

        @Test
        void aTitleInTheLayoutOfVersion1Opens() throws IOException {
            UUID key = planted();

            assertThat(store.open(key).manifest().entry()).isEqualTo("a.mp4");
            assertThat(lent(store, key, 1, 3)).asString().isEqualTo("ell");
        }

        @ParameterizedTest
        @ValueSource(ints = {1, 1 << 20, 35_000_000})
        void everySpanOfAFinishedTitleComesBackOnAnyServer(int length) throws IOException {
            Random random = new Random(length);
            byte[] content = new byte[length];
            random.nextBytes(content);
            StoredTitle title = store.open(planted());
            UUID key = finished(content, title);
            store.settle(key, true);

            TitleStore other = later();

            assertThat(other.open(key).offsets()).isEqualTo(title.offsets());
            assertThat(Arrays.mismatch(lent(other, key, 0, length), content)).isEqualTo(-1);
            try (TitleStore.Reader reader = other.read(key)) {
                assertThat(reader.size()).isEqualTo(length);
                for (int round = 0; round < 5; round++) {
                    int from = random.nextInt(length);
                    int count = 1 + random.nextInt(Math.min(length - from, 1_500_000));
                    assertThat(ByteBuffer.wrap(lent(other, key, from, count)))
                            .isEqualTo(ByteBuffer.wrap(content, from, count))
                            .isEqualTo(reader.read(from, count));
                }
                assertThatThrownBy(() -> reader.read(length - 1, 2)).isInstanceOf(IOException.class);
            }
        }

        @Test
        void whatHasBeenLentOnceIsLentAtOnce() throws IOException {
            UUID key = planted();
            lent(store, key, 0, 5);

            TitleStore.Span span = store.lendAtOnce(key, 1, 3).orElseThrow();
            assertThat(Files.readString(span.file())
                            .substring((int) span.offset(), (int) (span.offset() + span.length())))
                    .isEqualTo("ell");
            span.release().run();
        }

        @Test
        void onlyWhatNobodyIsAtWorkOnIsAbandonedAndRemovingItLeavesNothing() throws IOException {
            UUID kept = planted();
            List<?> before = everything();
            UUID unfinished = store.begin();
            UUID uncatalogued = finished(new byte[9], store.open(kept));

            assertThat(store.abandoned()).isEmpty();
            TitleStore other = later();
            assertThat(other.abandoned()).containsExactlyInAnyOrder(unfinished, uncatalogued);
            other.settle(unfinished, false);
            other.settle(uncatalogued, false);
            other.settle(uncatalogued, false);

            assertThat(everything()).isEqualTo(before);
            assertThatThrownBy(() -> other.open(uncatalogued)).isInstanceOf(NoSuchFileException.class);
            assertThatThrownBy(() -> other.read(uncatalogued))
                    .hasMessage(other.addressOf(uncatalogued, TitleStore.Part.CONTENT));
        }

        @Test
        void aTitleWhoseDeletionDidNotReachTheCatalogIsKept() throws IOException {
            UUID key = planted();
            store.unsettle(key);

            TitleStore other = later();
            assertThat(other.abandoned()).containsExactly(key);
            other.settle(key, true);

            assertThat(other.abandoned()).isEmpty();
            assertThat(lent(other, key, 0, 5)).asString().isEqualTo("hello");
        }

        UUID planted() throws IOException {
            UUID key = UUID.randomUUID();
            plant("v1/" + key + "/index", INDEX.getBytes(UTF_8));
            plant("v1/" + key + "/content", "hello".getBytes(UTF_8));
            return key;
        }

        UUID finished(byte[] content, StoredTitle title) throws IOException {
            UUID key = store.begin();
            Files.write(store.contentOf(key), content);
            store.finish(key, title);
            return key;
        }

        static byte[] lent(TitleStore from, UUID key, long offset, int length) throws IOException {
            ByteBuffer all = ByteBuffer.allocate(length);
            while (all.hasRemaining()) {
                TitleStore.Span span =
                        from.lend(key, offset + all.position(), all.remaining()).join();
                try (FileChannel channel = FileChannel.open(span.file())) {
                    all.put(MediaFiles.readFully(channel, span.offset(), ByteBuffer.allocate((int) span.length())));
                }
                span.release().run();
            }
            return all.array();
        }
    }

    @Nested
    class OnADisk extends Contract {
        OnADisk() throws IOException {
            store = later();
        }

        @Override
        TitleStore later() throws IOException {
            return new MediaStore(folder);
        }

        @Override
        void plant(String name, byte[] content) throws IOException {
            Files.createDirectories(folder.resolve(name).getParent());
            Files.write(folder.resolve(name), content);
        }

        @Override
        List<?> everything() throws IOException {
            try (Stream<Path> paths = Files.walk(folder)) {
                return paths.sorted().toList();
            }
        }
    }

    @Nested
    class InABucket extends Contract {
        private static final long CACHE_BYTES = 16_000_000;

        private final String name = S3Server.newBucket();

        @AutoClose
        private final Bucket bucket = new Bucket(settings(name + "/a/b"));

        InABucket() throws IOException {
            store = new BucketStore(bucket, folder, CACHE_BYTES, Clock.systemUTC(), new SimpleMeterRegistry());
        }

        @Override
        TitleStore later() throws IOException {
            Clock inTwoDays = Clock.offset(Clock.systemUTC(), Duration.ofDays(2));
            return new BucketStore(bucket, TempFiles.folder(), CACHE_BYTES, inTwoDays, new SimpleMeterRegistry());
        }

        @Override
        void plant(String object, byte[] content) throws IOException {
            bucket.put(object, content);
        }

        @Override
        List<?> everything() {
            return S3Server.keysIn(name);
        }

        @Test
        void aLargeContentGoesInPartsUnderTheFolderAndLeavesTheDisk() throws IOException {
            UUID key = finished(new byte[17 << 20], store.open(planted()));

            assertThat(S3Server.client()
                            .headObject(head -> head.bucket(name).key("a/b/v1/" + key + "/content"))
                            .eTag())
                    .endsWith("-2\"");
            assertThat(Media.filesOf(folder)).isEmpty();
        }

        @Test
        void aServerThatHasLeftItsTitlesOnItsDiskDoesNotStart() throws IOException {
            Files.createFile(Files.createDirectories(folder.resolve("v1/" + UUID.randomUUID()))
                    .resolve("index"));
            Callable<TitleStore> start =
                    () -> new BucketStore(bucket, folder, CACHE_BYTES, Clock.systemUTC(), new SimpleMeterRegistry());

            assertThatThrownBy(start::call).hasMessageContaining("copy the folder to s3://" + name + "/a/b/v1");
            planted();
            assertThatCode(start::call).doesNotThrowAnyException();
        }

        @Test
        void aWrongSettingIsNamed() {
            assertThatThrownBy(() -> new Bucket(settings("another")))
                    .hasMessageContainingAll("--s3-bucket", "NoSuchBucket");
            assertThatThrownBy(() ->
                            new Bucket(new BucketSettings(name, Ports.urlOf(Ports.free()), "us-east-1", CACHE_BYTES)))
                    .hasMessageContainingAll("--s3-endpoint", "refused");
            System.setProperty("aws.secretAccessKey", "wrong");
            try {
                assertThatThrownBy(() -> new Bucket(settings(name)))
                        .hasMessageContainingAll("AWS_ACCESS_KEY_ID", "403");
            } finally {
                System.setProperty("aws.secretAccessKey", S3Server.SECRET_KEY);
            }
        }

        private static BucketSettings settings(String location) {
            return new BucketSettings(location, URI.create(S3Server.endpoint()), "us-east-1", CACHE_BYTES);
        }
    }
}
