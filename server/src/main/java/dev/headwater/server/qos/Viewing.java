package dev.headwater.server.qos;

import dev.headwater.swarm.qos.Figures;
import dev.headwater.swarm.qos.Report;
import dev.headwater.swarm.qos.ViewerKind;
import dev.headwater.swarm.title.TitleId;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.OptionalLong;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One viewer's playback session of one title: either its totals, or the delta that some of its reports add.
 *
 * @param session a plain player's CMCD session id, or empty for an agent or a tab
 */
public record Viewing(
        UUID id,
        TitleId title,
        ViewerKind kind,
        String session,
        Instant startedAt,
        Instant lastSeenAt,
        OptionalLong startupMillis,
        Report.@Nullable Outlook swarm,
        Figures figures) {

    static Viewing of(Report report, String session, Instant at) {
        ByteBuffer id = report.viewing().buffer();
        return new Viewing(
                new UUID(id.getLong(), id.getLong()),
                report.title(),
                report.kind(),
                session,
                at,
                at,
                report.startupMillis(),
                report.swarm(),
                report.figures());
    }

    public Viewing followedBy(Viewing later) {
        return new Viewing(
                id,
                title,
                kind,
                session,
                startedAt,
                later.lastSeenAt,
                startupMillis.isPresent() ? startupMillis : later.startupMillis,
                later.swarm,
                figures.plus(later.figures));
    }

    Viewing with(OptionalLong otherStartupMillis, Figures otherFigures) {
        return new Viewing(id, title, kind, session, startedAt, lastSeenAt, otherStartupMillis, swarm, otherFigures);
    }
}
