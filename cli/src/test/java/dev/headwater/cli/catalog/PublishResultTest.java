package dev.headwater.cli.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.server.api.TitleView;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PublishResultTest {
    @ParameterizedTest
    @ValueSource(doubles = {0.001, 40, 5700.123})
    void theJsonIsTheServersWithTheEncodingsWarningsFirst(double seconds) {
        PublishResult result =
                new PublishResult(new CatalogClient.Published(title(seconds, "server"), true), List.of("encoding"));

        assertThat(result.toJson()).isEqualTo(CatalogClient.toJson(title(seconds, "encoding", "server")));
    }

    private static TitleView title(double seconds, String... warnings) {
        Instant publishedAt = Instant.parse("2026-03-01T20:00:00.123456Z");
        TitleView.Swarm swarm = new TitleView.Swarm(2, 1);
        return new TitleView(
                "film",
                "a.m3u8",
                "ab",
                1L << 40,
                seconds,
                3,
                4,
                5,
                "adaptive",
                publishedAt,
                swarm,
                List.of(warnings),
                true);
    }
}
