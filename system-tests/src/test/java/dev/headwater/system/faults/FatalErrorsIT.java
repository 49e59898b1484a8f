package dev.headwater.system.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.server.api.TitleView;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.system.rig.InterceptingProxy;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.RawClient;
import dev.headwater.system.rig.StartOrder;
import dev.headwater.system.rig.TempFiles;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** A process that has run out of heap must end, so that its supervisor starts another. */
@Order(StartOrder.BRIEF)
class FatalErrorsIT {
    @Test
    void aProcessThatRunsOutOfHeapExits() throws IOException {
        TitleView title = Origins.publish(Media.noise(1, 10));
        InterceptingProxy.Reply huge = new InterceptingProxy.Reply(200, Bytes.adopt(new byte[40 << 20]));
        try (InterceptingProxy link = new InterceptingProxy(Origins.shared()).answer(Briefing.PREFIX, target -> huge);
                Program agent = Program.headwaterWith(
                        Map.of("JAVA_OPTS", "-Xmx32m"),
                        "agent",
                        "--server",
                        link.url(),
                        "--listen=0",
                        "--peer-host=127.0.0.1",
                        "--skip-warm-up",
                        "--cache",
                        TempFiles.folder());
                RawClient player = new RawClient(agent.url())) {
            player.send(RawClient.head("GET /titles/" + title.id() + "/index.m3u8"));

            Program.Result result = agent.finish();
            assertThat(result.status()).isEqualTo(3);
            assertThat(result.output()).contains("OutOfMemoryError");
        }
    }
}
