package dev.headwater.system.publishing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.system.rig.FailingProxy;
import dev.headwater.system.rig.FailingProxy.Fault;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.StartOrder;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a publisher does when a CDN answers in the server's place. The statuses from 520 on are Cloudflare's. */
@Order(StartOrder.BRIEF)
class PublishingThroughACdnIT {
    private final String id = Origins.freshId();
    private Path folder;

    @BeforeEach
    void write() throws IOException {
        folder = Media.noise(2, 100_000);
    }

    @ParameterizedTest
    @CsvSource({"PUT, 520, true", "POST, 521, false", "PUT, 522, false", "POST, 523, false", "PUT, 524, true"})
    void aTransientErrorIsRetried(String method, int status, boolean reachesOrigin) throws IOException {
        try (FailingProxy cdn = new FailingProxy(Origins.shared(), new Fault(method, 1, status, reachesOrigin))) {
            assertThat(Origins.publish(cdn.url(), id, folder).id()).isEqualTo(id);

            assertThat(cdn.requests(method))
                    .hasSize(2)
                    .allSatisfy(request -> assertThat(request.userAgent()).isEqualTo("headwater-cli"));
        }
        Media.assertReadsBack(Origins.shared(), id, folder);
    }

    @Test
    void aWrongCertificateAtTheOriginIsNotTriedAgain() throws IOException {
        try (FailingProxy cdn = new FailingProxy(Origins.shared(), new Fault("PUT", 1, 526, false))) {
            assertThatThrownBy(() -> Origins.publish(cdn.url(), id, folder)).hasMessageContaining("status 526");
        }
    }

    @Test
    void aTitleWhoseAnswerAlwaysComesTooLateIsSentOnlyTwice() throws IOException {
        try (FailingProxy cdn = new FailingProxy(Origins.shared(), new Fault("PUT", Integer.MAX_VALUE, 524, true))) {
            assertThatThrownBy(() -> Origins.publish(cdn.url(), id, folder))
                    .hasMessageContainingAll("has a title '" + id + "' now", "stopped waiting", "524", "--server");

            assertThat(cdn.requests("PUT"))
                    .filteredOn(request -> request.bodyBytes() > 0)
                    .hasSize(2);
        }
        Media.assertReadsBack(Origins.shared(), id, folder);
    }

    @Test
    void timeoutsOfRequestsThatNeverReachedTheServerDoNotEndTheUpload() throws IOException {
        try (FailingProxy cdn = new FailingProxy(Origins.shared(), new Fault("PUT", 2, 524, false))) {
            Origins.publish(cdn.url(), id, folder);
        }
        Media.assertReadsBack(Origins.shared(), id, folder);
    }
}
