package dev.headwater.server.qos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.headwater.server.ServerSettings;
import dev.headwater.server.api.AdminToken;
import dev.headwater.server.qos.LiveViewings.Outcome;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.Cmcd;
import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.qos.Figure;
import dev.headwater.swarm.qos.Figures;
import dev.headwater.swarm.qos.Report;
import dev.headwater.swarm.qos.ViewerKind;
import dev.headwater.swarm.title.TitleId;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LiveViewingsTest {

    private static final TitleId FILM = new TitleId("film");

    private final MeterRegistry registry = new SimpleMeterRegistry();
    private final FakeClock clock = new FakeClock();
    private final ServerSettings settings =
            new ServerSettings(Path.of(""), new AdminToken("t"), null, null, Policy.DEFAULT, Tuning.DEFAULTS, 1);
    private final QosMetrics metrics = new QosMetrics(registry, clock);
    private final Backlog backlog = new Backlog(settings, registry);
    private final LiveViewings viewings = new LiveViewings(metrics, backlog, settings, clock);

    @Test
    void reportsAreSummedExceptDuplicatesAndThoseAfterTheFinalOne() {
        assertThat(viewings.accept(report(1, 0, "startup=400&watched=2000&parts=4")))
                .isEqualTo(Outcome.ACCEPTED);
        clock.pass(10_000);
        assertThat(viewings.accept(report(1, 0, "watched=2000"))).isEqualTo(Outcome.REPEATED);
        viewings.accept(report(1, 1, "startup=900&watched=9000&stalled=1000&parts=6&late=1&last=1"));
        assertThat(viewings.accept(report(1, 2, "watched=1"))).isEqualTo(Outcome.REPEATED);

        assertThat(total("headwater.viewer.watched.seconds")).isEqualTo(11);
        assertThat(total("headwater.viewings.begun")).isOne();
        assertThat(summed("headwater.viewing.startup.seconds")).isEqualTo(0.4);
        assertThat(summed("headwater.viewing.continuity.ratio")).isEqualTo(0.9);
        assertThat(viewings.sweep()).isEmpty();
        assertThat(backlog.take(9)).singleElement().satisfies(stored -> {
            assertThat(stored.figures().get(Figure.WATCHED)).isEqualTo(11_000);
            assertThat(Duration.between(stored.startedAt(), stored.lastSeenAt()))
                    .hasSeconds(10);
        });
    }

    @Test
    void aViewerCannotClaimMoreTimeThanHasPassedHoweverOftenItReports() {
        for (int sequence = 0; sequence <= 1_000; sequence++) {
            viewings.accept(report(1, sequence, "stalled=600000"));
            clock.pass(10);
        }

        assertThat(total("headwater.viewer.stalled.seconds")).isCloseTo(60 + 10, within(0.01));
    }

    @Test
    void aViewingCannotMoveToAnotherTitle() {
        viewings.accept(report(1, 0, ""));

        assertThat(viewings.accept(
                        Report.parse("title=other&" + report(1, 1, "").encode())))
                .isEqualTo(Outcome.INVALID);
    }

    @Test
    void anIdleViewingEndsOnceAndAFalseReportDoesNotMoveTheEstimate() {
        viewings.accept(report(0, 0, "parts=2&late=1"));
        clock.pass(40_000);
        viewings.accept(report(1, 0, "mode=small&estimate=30"));
        viewings.accept(report(2, 0, "mode=small&estimate=32"));
        viewings.accept(report(3, 0, "mode=large&estimate=9999999"));
        clock.pass(21_000);

        viewings.sweep();
        metrics.updateGauges(Census.of(viewings.sweep()));

        assertThat(summed("headwater.viewing.continuity.ratio")).isEqualTo(0.5);
        assertThat(registry.get("headwater.viewers")
                        .tag("kind", "agent")
                        .gauge()
                        .value())
                .isEqualTo(3);
        assertThat(registry.get("headwater.viewer.modes")
                        .tag("mode", "large")
                        .gauge()
                        .value())
                .isOne();
        assertThat(registry.get("headwater.title.estimated.peers")
                        .tag("title", "film")
                        .gauge()
                        .value())
                .isEqualTo(32);
    }

    @Test
    void perTitleSeriesAreBoundedAndIdleTitlesGiveTheirsUp() {
        IntStream.range(0, 60).forEach(this::watchTitle);
        int series = registry.getMeters().size();
        IntStream.range(60, 500).forEach(this::watchTitle);
        metrics.updateGauges(Census.of(viewings.sweep()));

        assertThat(registry.getMeters()).hasSize(series);
        assertThat(total("headwater.title.received.bytes")).isEqualTo(500);
        assertThat(registry.get("headwater.title.viewers")
                        .tag("title", TitleMetrics.OTHERS)
                        .gauge()
                        .value())
                .isEqualTo(500 - TitleMetrics.MAX_TITLES);

        clock.pass(301_000);
        metrics.updateGauges(Census.of(viewings.sweep()));
        watchTitle(777);
        assertThat(registry.get("headwater.title.viewers").gauges())
                .extracting(gauge -> gauge.getId().getTag("title"))
                .containsExactlyInAnyOrder("t777", TitleMetrics.OTHERS);
    }

    @Test
    void memoryIsBoundedWhileTheDatabaseIsDown() {
        IntStream.range(0, LiveViewings.MAX_VIEWINGS).forEach(viewing -> viewings.accept(bare(viewing)));
        assertThat(viewings.accept(bare(-1))).isEqualTo(Outcome.NO_ROOM);

        clock.pass(61_000);
        viewings.sweep();

        assertThat(viewings.accept(bare(-1))).isEqualTo(Outcome.ACCEPTED);
        assertThat(backlog.size()).isEqualTo(Backlog.MAX_VIEWINGS);
        assertThat(total("headwater.viewings.dropped")).isOne();
    }

    @Test
    void aPlainPlayerIsFollowedByItsCmcd() {
        PlainPlayers players = new PlainPlayers(viewings, clock);

        for (String told :
                List.of("ot=m,su", "ot=av,bl=0,su", "ot=av,bl=2000", "ot=av,bl=0,bs,su,bsd=(200)", "ot=av,bl=2000")) {
            players.onRequest(FILM, cmcd(told + ",sid=\"a\0b\""), 100);
            clock.pass(500);
        }
        players.onRequest(FILM, cmcd("ot=av,bl=0,bs"), 100);

        assertThat(backlog.take(9)).singleElement().satisfies(stored -> {
            assertThat(stored.session()).isEqualTo("a?b");
            assertThat(stored.startupMillis()).hasValue(1_000);
            assertThat(stored.figures())
                    .isEqualTo(report(0, 0, "origin=500&watched=800&stalled=200&stalls=1&parts=4&late=1")
                            .figures());
        });
    }

    @Test
    void aReportedStartUpTimeCountsOnceAndAPlayerFirstSeenMidStreamHasNone() {
        PlainPlayers players = new PlainPlayers(viewings, clock);

        for (String told : List.of("ot=m,su,sid=\"a\"", "ot=v,bl=900,msd=750,sid=\"a\"", "ot=v,bl=900,sid=\"b\"")) {
            players.onRequest(FILM, cmcd(told), 100);
            clock.pass(500);
        }

        assertThat(summed("headwater.viewing.startup.seconds")).isEqualTo(0.75);
    }

    @Test
    void aStallAfterTheFirstSegmentCountsAndAnEmptyBufferBeforeItDoesNot() {
        PlainPlayers players = new PlainPlayers(viewings, clock);

        for (String told : List.of("ot=av,bl=0,su,bs", "ot=av,bl=0,su", "ot=av,bl=0,su,bs")) {
            players.onRequest(FILM, cmcd(told + ",sid=\"a\""), 100);
            clock.pass(500);
        }

        assertThat(total("headwater.viewer.stalls")).isOne();
        assertThat(summed("headwater.viewing.startup.seconds")).isZero();
    }

    private void watchTitle(int number) {
        viewings.accept(Report.parse(
                "title=t" + number + "&" + report(number, 0, "peers=1").encode()));
    }

    private double total(String name) {
        return registry.get(name).counters().stream()
                .mapToDouble(Counter::count)
                .sum();
    }

    private double summed(String name) {
        return registry.get(name).summaries().stream()
                .mapToDouble(summary -> summary.totalAmount())
                .sum();
    }

    private static Cmcd cmcd(String text) {
        return Cmcd.of(new RequestTarget("/", ""), Map.of("CMCD-Request", text)::get);
    }

    private static Report report(int viewing, int sequence, String fields) {
        return Report.parse(String.format("viewing=%032x&title=film&kind=agent&seq=%d&%s", viewing, sequence, fields));
    }

    private static Report bare(int viewing) {
        return new Report(
                Bytes.adopt(ByteBuffer.allocate(16).putInt(viewing).array()),
                FILM,
                ViewerKind.TAB,
                0,
                false,
                OptionalLong.empty(),
                null,
                Figures.NONE);
    }

    private static final class FakeClock extends Clock {

        private Instant now = Instant.EPOCH;

        void pass(long millis) {
            now = now.plusMillis(millis);
        }

        @Override
        public Instant instant() {
            return now;
        }

        @Override
        public ZoneId getZone() {
            return ZoneOffset.UTC;
        }

        @Override
        public Clock withZone(ZoneId zone) {
            return this;
        }
    }
}
