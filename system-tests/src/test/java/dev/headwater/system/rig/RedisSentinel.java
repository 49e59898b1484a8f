package dev.headwater.system.rig;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;

/** A real Sentinel, which watches one primary under the name "main". */
public final class RedisSentinel implements AutoCloseable {
    private final int port = Ports.free();
    private final Program program;

    /** The access rules are lines of sentinel.conf, such as {@code requirepass}. */
    public RedisSentinel(RedisServer primary, String accessRules) throws IOException {
        Path configuration = Files.writeString(TempFiles.folder().resolve("sentinel.conf"), """
                bind 127.0.0.1
                port %d
                sentinel monitor main 127.0.0.1 %d 1
                sentinel auth-pass main "%s"
                user operator on >operator +@all
                %s
                """.formatted(
                        port, primary.port(), RedisServer.PASSWORD, accessRules));
        program = Program.start(Tools.redis(), configuration, "--sentinel");
        Ports.awaitOpen(port, program);
    }

    public String authority() {
        return "127.0.0.1:" + port;
    }

    /** Makes the Sentinel name another server as the primary, as it does after a failover. */
    public void switchTo(RedisServer primary) throws IOException {
        String commands = "AUTH operator operator\r\nSENTINEL REMOVE main\r\nSENTINEL MONITOR main 127.0.0.1 "
                + primary.port() + " 1\r\n";
        String answers = "+OK\r\n".repeat(3);
        try (Socket socket = new Socket("127.0.0.1", port)) {
            socket.setSoTimeout(20_000);
            socket.getOutputStream().write(commands.getBytes(UTF_8));
            assertThat(socket.getInputStream().readNBytes(answers.length()))
                    .asString(UTF_8)
                    .isEqualTo(answers);
        }
    }

    @Override
    public void close() {
        program.kill();
    }
}
