package dev.headwater.swarm.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.PercentEncoding;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CmcdTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            bl=21300,br=3200,sid="6e2f",su       | 21300 | true  | 6e2f
            bl=(21300;v 20800;a),su=?0,v=2       | 20800 | false |
            cid="a,bl=5,\\",su", sid="x,y" , bl=0 | 0     | false | x,y
            bl=-5,sid=""                         |       | false |
            bl=99999999999999999999,bl2=4        |       | false |
            """)
    void validKeysAreReadAndTheRestIgnored(String text, Long buffer, boolean starting, String session) {
        assertThat(Cmcd.parse(text))
                .isEqualTo(new Cmcd(
                        buffer == null ? OptionalLong.empty() : OptionalLong.of(buffer),
                        starting,
                        Optional.ofNullable(session)));
    }

    @Property(seed = "1")
    void queryAndHeadersSayTheSame(@ForAll @IntRange(max = 999_999) int buffer, @ForAll boolean starting) {
        String request = "bl=" + buffer + (starting ? ",su" : "");
        String query = "x=1&CMCD=" + PercentEncoding.encode(Bytes.utf8(request + ",sid=\"s 1\""));
        Map<String, String> headers = Map.of("CMCD-Request", request, "CMCD-Session", "sid=\"s 1\"");

        assertThat(Cmcd.of(new RequestTarget("/", query), name -> null))
                .isEqualTo(Cmcd.of(new RequestTarget("/", ""), headers::get))
                .isEqualTo(new Cmcd(OptionalLong.of(buffer), starting, Optional.of("s 1")));
    }

    @Property(seed = "2", tries = 1000)
    void damageNeverFailsARequest(@ForAll long seed) {
        Bytes damaged = Samples.damaged(Samples.ascii("bl=(21300;v 800;a),cid=\"a\\\"\",sid=\"6e2f\",su"), seed);

        assertThat(Cmcd.parse(damaged.text()).bufferMillis().orElse(0)).isNotNegative();
    }

    @Test
    void howTheViewingGoesIsReadFromAllFourHeaders() {
        Map<String, String> headers =
                Map.of("CMCD-Status", "bs,bsd=(1200;v 300;a)", "CMCD-Session", "msd=850,v=2", "CMCD-Object", "ot=av");

        assertThat(Cmcd.of(new RequestTarget("/", ""), headers::get).experience())
                .isEqualTo(new Cmcd.Experience(true, 1500, OptionalLong.of(850), "av"));
    }

    @Test
    void overlongDataIsIgnored() {
        assertThat(Cmcd.parse("su," + "x".repeat(Cmcd.MAX_LENGTH)).starting()).isFalse();
    }
}
