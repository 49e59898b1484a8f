package dev.headwater.agent.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.title.TitleId;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class PlayerRevisionsTest {
    private static final String OLD = "\"" + "a".repeat(32) + "-1\"";
    private static final String NEW = "\"" + "b".repeat(32) + "-1\"";

    private final AtomicLong now = new AtomicLong();
    private final PlayerRevisions revisions = new PlayerRevisions(now::get);
    private final PlayerRevisions.Player player = revisions.of(new TitleId("film"), "mpv");

    @Test
    void aPlayerKeepsToItsRevisionUntilItOpensTheTitleAgain() {
        assertThat(player.mayRead("index.m3u8", OLD, true)).isTrue();
        assertThat(player.mayRead("s0.ts", OLD, true)).isTrue();
        assertThat(player.mayRead("s0.ts", NEW, true)).isFalse();
        assertThat(player.mayRead("index.m3u8", NEW, false)).isFalse();
        assertThat(player.mayRead(".pad/7", "\"zeros\"", true)).isTrue();

        assertThat(player.mayRead("index.m3u8", NEW, true)).isTrue();
        assertThat(player.mayRead("s1.ts", NEW, true)).isTrue();
    }

    @Test
    void otherPlayersAndOneThatHasLongBeenAwayBeginAfresh() {
        player.mayRead("index.m3u8", OLD, true);

        assertThat(revisions.of(new TitleId("film"), "vlc").mayRead("s1.ts", NEW, true))
                .isTrue();
        now.set(TimeUnit.MINUTES.toMillis(59));
        assertThat(player.mayRead("s1.ts", NEW, true)).isFalse();
        now.set(TimeUnit.MINUTES.toMillis(61));
        assertThat(player.mayRead("s1.ts", NEW, true)).isTrue();
    }
}
