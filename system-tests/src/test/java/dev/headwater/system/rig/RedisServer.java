package dev.headwater.system.rig;

import java.io.IOException;
import java.net.URI;

/** A real Redis or Valkey, with a password, that keeps nothing on disk. */
public final class RedisServer implements AutoCloseable {
    public static final String PASSWORD = "p@ss/word#1";

    private final int port = Ports.free();
    private Program program;

    public RedisServer() {
        start();
    }

    public void start() {
        program = Program.start(
                Tools.redis(), "--bind", "127.0.0.1", "--port", port, "--save", "", "--requirepass", PASSWORD);
        Ports.awaitOpen(port, program);
    }

    public int port() {
        return port;
    }

    public String url() {
        return "redis://127.0.0.1:" + port;
    }

    public Program program() {
        return program;
    }

    public String tell(String command) throws IOException {
        return Http.raw(URI.create(url()), "127.0.0.1", "AUTH " + PASSWORD + "\r\n" + command + "\r\nQUIT\r\n");
    }

    public int connectionsSoFar() throws IOException {
        return Integer.parseInt(tell("INFO stats").replaceAll("(?s).*total_connections_received:(\\d+).*", "$1"));
    }

    @Override
    public void close() {
        program.kill();
    }
}
