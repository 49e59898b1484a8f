package dev.headwater.swarm.origin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.bencode.Dictionary;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.swarm.wire.WireMessage;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class TicketTest {
    private static final Ticket TICKET =
            new Ticket("k1", 1_800_000_000, Bytes.fromHex("5a".repeat(64)), Bytes.fromHex("0304"));
    private static final TicketGrant GRANT = new TicketGrant(TICKET, 12, Map.of("k1", Bytes.fromHex("0102")));

    @Test
    void aTicketComesBackFromAGrantAndFromTheWire() {
        assertThat(TicketGrant.parse(GRANT.encode())).isEqualTo(GRANT);
        Ticket.Shown shown = new Ticket.Shown(TICKET, Samples.ascii("proof"));
        assertThat(Ticket.Shown.in(shown.toMessage())).contains(shown);
        assertThat(Ticket.Shown.in(new WireMessage.Extended(0, Samples.ascii("d1:pi1ee"))))
                .isEmpty();
    }

    @Property(seed = "1", tries = 500)
    void aDamagedGrantIsReadOrRefused(@ForAll long seed) {
        Samples.assertReadsOrRefuses(() -> TicketGrant.parse(
                Samples.damaged(Bytes.utf8(GRANT.encode()), seed).text()));
    }

    @Test
    void aPeerThatKnowsNothingOfTicketsCannotReadAPrivateTitlesBriefing() {
        Bytes encoded =
                new Briefing(Samples.manifest(), "/announce", Policy.DEFAULT, Tuning.DEFAULTS, 1, true).encode();

        assertThat(Briefing.decode(encoded).isPrivate()).isTrue();
        assertThatThrownBy(() -> Dictionary.decode(encoded).requireVersion("briefing", 1))
                .isInstanceOf(FormatException.class);
    }
}
