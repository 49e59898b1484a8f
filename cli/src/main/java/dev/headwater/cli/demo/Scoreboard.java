package dev.headwater.cli.demo;

import dev.headwater.agent.AgentStatus;
import dev.headwater.cli.common.Terminal;
import dev.headwater.loadtest.player.Programme;
import dev.headwater.loadtest.player.Score;
import dev.headwater.swarm.engine.EngineStatus;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.stream.Stream;

/** Formats the demo's table of viewers, and the origin's savings. */
final class Scoreboard {
    private static final int BAR_LENGTH = 10;

    private final Audience audience;
    private final Programme programme;
    private final LongSupplier originBytes;

    Scoreboard(Audience audience, Programme programme, LongSupplier originBytes) {
        this.audience = audience;
        this.programme = programme;
        this.originBytes = originBytes;
    }

    List<String> lines() {
        List<List<String>> rows = new ArrayList<>();
        // The dashes are as wide as a column ever gets, so that the table stands still while it is redrawn.
        rows.add(List.of("#", "Playhead", "From origin", "From peers", "Uploaded", "Mode", "Start-up", "Stalls"));
        rows.add(Stream.of(1, BAR_LENGTH + 5, 11, 10, 8, 5, 8, 6)
                .map("-"::repeat)
                .toList());
        long played = 0;
        for (int index = 0; index < audience.viewers().size(); index++) {
            Audience.Viewer viewer = audience.viewers().get(index);
            rows.add(row(
                    index + 1,
                    viewer.agent().status(),
                    viewer.score().filter(score -> score.state() != Score.State.STARTING)));
            played += viewer.bytesRead();
        }
        List<String> lines = new ArrayList<>(Terminal.table("rlrrrlrr", rows));
        long sent = originBytes.getAsLong();
        lines.add("");
        lines.add("The viewers have read " + Terminal.size(played) + ", and the origin has sent " + Terminal.size(sent)
                + ".");
        lines.add(String.format(
                Locale.ROOT,
                "That is %.2f copies of what one viewer plays; the origin saved %d%%.",
                (double) sent / programme.bytes(),
                played == 0 ? 0 : Math.max(0, Math.round(100 - 100.0 * sent / played))));
        return lines;
    }

    private List<String> row(int number, AgentStatus agent, Optional<Score> playing) {
        EngineStatus engine = agent.titles().get(programme.manifest().id());
        return List.of(
                Integer.toString(number),
                playing.map(this::playheadOf).orElse("not here yet"),
                Terminal.size(agent.bytesFromOrigin()),
                Terminal.size(agent.bytesFromPeers()),
                Terminal.size(agent.bytesUploaded()),
                engine == null ? "" : engine.mode().label(),
                playing.map(score -> score.startupMillis() + " ms").orElse(""),
                playing.filter(score -> score.stalls() > 0)
                        .map(score ->
                                String.format(Locale.ROOT, "%d, %.1fs", score.stalls(), score.stalledMillis() / 1000.0))
                        .orElse("0"));
    }

    private String playheadOf(Score score) {
        int filled = (int) (BAR_LENGTH * score.positionMillis() / Math.max(1, programme.durationMillis()));
        return "#".repeat(filled) + ".".repeat(BAR_LENGTH - filled) + " "
                + Terminal.clock(score.positionMillis() / 1000.0);
    }
}
