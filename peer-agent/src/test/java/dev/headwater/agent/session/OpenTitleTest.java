package dev.headwater.agent.session;

import static dev.headwater.agent.session.FakeOrigin.VALID_TOKEN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.policy.Policy;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class OpenTitleTest extends TitleFixture {
    @Test
    void aTitleIsReadFromTheOriginUntilItsBriefingComesAndThoseBytesAreThenShared() {
        origin.holdBriefings();
        open(null);

        assertThat(readWhole("s0.ts", null)).isEqualTo(origin.title.file("s0.ts"));
        assertThat(state()).isInstanceOf(TitleState.OriginOnly.class);

        origin.releaseBriefings();
        AgentSession session = awaitState(TitleState.Sharing.class).session();
        assertThat(onLoop(() -> List.of(session.holds(1), session.holds(2)))).containsOnly(true);
    }

    @Test
    void theSecondSegmentWaitsAWhileForTheBriefingAndNoLaterOneDoes() {
        origin.holdBriefings();
        open(null);
        readWhole("s0.ts", null);

        CompletableFuture<?> second = onLoop(() -> title.prepare("s1.ts", 0));
        advance(OpenTitle.BRIEFING_WAIT_MILLIS - 1);
        assertThat(second).isNotDone();
        advance(1);
        assertThat(second).isCompleted();
        assertThat(onLoop(() -> title.prepare("s2.ts", 0)).isDone()).isTrue();
    }

    @Test
    void aSharedTitleIsCheckedOnlyWhenThePollIntervalHasPassed() {
        AgentSession session = openAndJoin(null);

        advance(BriefingPoller.POLL_MILLIS - 1);
        run(title::onTick);
        result(onLoop(title::checked));
        assertThat(origin.count(Briefing.PREFIX)).isEqualTo(1);

        poll();
        assertThat(origin.count(Briefing.PREFIX)).isEqualTo(2);
        assertThat(onLoop(title::session)).containsSame(session);
    }

    @Test
    void aDeletedTitleLeavesItsSwarmAndTheCache() {
        AgentSession session = openAndJoin(null);
        readWhole("s0.ts", null);
        assertThat(hasCachedBriefing()).isTrue();

        origin.title = null;
        poll();

        assertThat(state()).isInstanceOf(TitleState.OriginOnly.class);
        assertThat(onLoop(() -> session.holds(1))).isFalse();
        assertThat(hasCachedBriefing()).isFalse();
        assertRefused(404, () -> readWhole("s0.ts", null));
    }

    @Test
    void newSettingsStartANewSessionThatKeepsThePieces() {
        AgentSession before = openAndJoin(null);
        readWhole("s0.ts", null);

        origin.policy = Policy.BITOS;
        poll();

        AgentSession after = awaitState(TitleState.Sharing.class).session();
        assertThat(after).isNotSameAs(before);
        assertThat(onLoop(() -> after.holds(1))).isTrue();
        assertThat(origin.count("event=stopped")).isZero();
    }

    @Test
    void aReplacedTitleJoinsTheNewSwarmWithNoneOfTheOldPieces() {
        AgentSession before = openAndJoin(null);
        readWhole("s0.ts", null);

        origin.title = new SampleTitle(2);
        poll();

        AgentSession after = awaitState(TitleState.Sharing.class).session();
        assertThat(after.manifest().infoHash()).isEqualTo(origin.title.manifest.infoHash());
        assertThat(onLoop(() -> before.holds(1))).isFalse();
    }

    @Test
    void aCachedTitleWaitsAWhileForASilentOriginAndThenPlaysFromTheCache() {
        openAndJoin(null);
        readWhole("s0.ts", null);
        result(onLoop(title::close));
        origin.holdBriefings();

        open(null);
        awaitState(TitleState.Sharing.class);
        CompletableFuture<?> prepared = onLoop(() -> title.prepare("s0.ts", 0));
        advance(OpenTitle.CHECK_WAIT_MILLIS - 1);
        assertThat(prepared).isNotDone();
        advance(1);
        assertThat(prepared).isCompleted();
    }

    @Test
    void aPrivateTitleHasASessionOnlyWhileTheOriginAcceptsItsToken() {
        origin.isPrivate = true;
        openAndJoin(VALID_TOKEN);
        assertThat(readWhole("s0.ts", VALID_TOKEN)).isEqualTo(origin.title.file("s0.ts"));
        assertRefused(401, () -> readWhole("s0.ts", null));
        assertRefused(403, () -> readWhole("s0.ts", new ViewerToken("other.token.2")));

        origin.acceptsTokens = false;
        poll();

        assertThat(state()).isInstanceOf(TitleState.OriginOnly.class);
        assertRefused(403, () -> readWhole("s0.ts", VALID_TOKEN));
    }

    @Test
    void aBriefingThatComesAfterTheCloseStartsNoSession() {
        origin.holdBriefings();
        open(null);
        awaitState(TitleState.OriginOnly.class);

        result(onLoop(title::close));
        origin.releaseBriefings();
        result(onLoop(title::checked));

        assertThat(state()).isInstanceOf(TitleState.Closed.class);
        assertThat(hasCachedBriefing()).isFalse();
    }

    @Test
    void aSharedTitleLingersAfterItsLastReader() {
        openAndJoin(null);
        FileReader reader = reader("s0.ts", null);
        advance(5_000);
        assertThat(onLoop(() -> title.isIdleFor(5_000))).isFalse();

        run(reader::close);
        advance(4_999);
        assertThat(onLoop(() -> title.isIdleFor(5_000))).isFalse();
        advance(1);
        assertThat(onLoop(() -> title.isIdleFor(5_000))).isTrue();
    }
}
