package dev.headwater.swarm.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FileResponseTest {
    private static final ServedFile FILE = new ServedFile(100, "\"a\"", "video/mp4", "no-store");

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            bytes=0-1                        | 206 |  0 |   2 | bytes 0-1/100
            bytes=90-                        | 206 | 90 |  10 | bytes 90-99/100
            bytes=-10                        | 206 | 90 |  10 | bytes 90-99/100
            bytes=-1000                      | 206 |  0 | 100 | bytes 0-99/100
            bytes=50-99999999999999999999999 | 206 | 50 |  50 | bytes 50-99/100
            bytes=100-                       | 416 |  0 |   0 | bytes */100
            bytes=-0                         | 416 |  0 |   0 | bytes */100
            bytes=5-2                        | 200 |  0 | 100 |
            bytes=0-1,5-6                    | 200 |  0 | 100 |
            items=0-1                        | 200 |  0 | 100 |
            """)
    void answersRanges(String range, int status, long offset, long length, String contentRange) {
        FileResponse response = get(Map.of("Range", range));

        assertThat(List.of(response.status(), response.offset(), response.bodyLength()))
                .isEqualTo(List.of(status, offset, length));
        assertThat(response.headers().get("Content-Range")).isEqualTo(contentRange);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            If-None-Match | "b", W/"a" | 304
            If-None-Match | *          | 304
            If-None-Match | "b"        | 206
            If-Match      | "a"        | 206
            If-Match      | W/"a"      | 412
            If-Range      | "a"        | 206
            If-Range      | W/"a"      | 200
            If-Range      | "b"        | 200
            """)
    void weighsPreconditionsBeforeTheRange(String header, String value, int status) {
        assertThat(get(Map.of("Range", "bytes=0-1", header, value)).status()).isEqualTo(status);
    }

    @Test
    void headGivesTheLengthAndNoBody() {
        FileResponse response = FileResponse.to(true, name -> null, FILE);

        assertThat(response.bodyLength()).isZero();
        assertThat(response.headers())
                .containsEntry("Content-Length", "100")
                .containsEntry("Access-Control-Allow-Origin", "*");
    }

    @Property(seed = "1")
    void neverReachesOutsideTheFile(@ForAll long seed) {
        FileResponse response = get(Map.of(
                "Range", Samples.damaged(Samples.ascii("bytes=10-120"), seed).text()));

        assertThat(response.offset()).isNotNegative();
        assertThat(response.offset() + response.bodyLength()).isBetween(0L, 100L);
        assertThat(response.headers()).containsEntry("Content-Length", Long.toString(response.bodyLength()));
    }

    private static FileResponse get(Map<String, String> headers) {
        return FileResponse.to(false, headers::get, FILE);
    }
}
